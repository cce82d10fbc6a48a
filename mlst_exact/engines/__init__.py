"""Methods that prove a tree optimal."""
