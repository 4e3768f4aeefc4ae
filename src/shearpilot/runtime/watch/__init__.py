"""Advice for a frame that another program drives, from the log that it writes."""
