"""The plan of a test, the commands of its operator, and the types of its results. No I/O and no clock."""
