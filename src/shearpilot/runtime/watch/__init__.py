"""A test on a frame that another program drives, followed through the log that it writes."""
