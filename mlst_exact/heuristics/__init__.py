"""Methods that find good trees without proving them."""
