"""The files that this package writes."""
