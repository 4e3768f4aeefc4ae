"""A run as CSV, JSON or AGS4. To add a format, write its function and list it in formats.py."""
