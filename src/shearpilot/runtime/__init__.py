"""The owner of each rig: its tests, its manual moves and its stops."""
