"""What the API and the broker show of a rig, a run or a test."""
