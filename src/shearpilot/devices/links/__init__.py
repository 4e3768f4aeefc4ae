"""Cables and what is said on them: ports, framing, turns on a line, and recovery."""
