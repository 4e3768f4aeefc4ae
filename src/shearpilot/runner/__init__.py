"""One test on one rig: the loop from each reading to its command, and how a run starts and ends."""
