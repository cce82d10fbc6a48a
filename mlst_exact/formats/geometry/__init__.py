"""Points and lines: their encodings, and where lines meet."""
