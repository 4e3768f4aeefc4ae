"""What is worth an alarm, and how one is sent."""
