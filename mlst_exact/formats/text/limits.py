"""Limits on input, far above real use. They are checked before memory is taken."""

MOST_VERTICES = 20_000_000
MOST_EDGES = 100_000_000
MOST_VALUES = 500_000_000  # links times their attributes
MOST_BYTES = 1 << 30
MOST_NESTING = 100
MOST_MEMBERS = 10_000  # of an archive
