"""A running test in the terminal: its display, its keyboard and its results."""
