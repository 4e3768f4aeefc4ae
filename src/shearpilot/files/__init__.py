"""Curves in, exports out."""
