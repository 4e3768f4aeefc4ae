"""Instrument profiles, the links to them, and the rig made of them."""
