"""Files out: a run or imported curves as CSV, JSON or AGS4."""
