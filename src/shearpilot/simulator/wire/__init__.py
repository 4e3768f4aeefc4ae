"""Plays a rig's instruments from their profiles, so that the real drivers can talk to a simulated frame."""
