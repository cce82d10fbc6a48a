"""Trees, plans, LP points and runs, drawn with matplotlib."""
