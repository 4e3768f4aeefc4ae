"""Drivers: what a profile says, turned into requests and values."""
