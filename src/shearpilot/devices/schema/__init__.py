"""What users write in a rig file and in an instrument's profile."""
