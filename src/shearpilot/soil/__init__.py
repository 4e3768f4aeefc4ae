"""Formulas and fits on arrays."""
