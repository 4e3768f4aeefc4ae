"""One file that a lab can send with a report of a problem."""
