"""One file a member."""
