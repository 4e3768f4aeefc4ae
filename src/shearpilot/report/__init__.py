"""Plots, HTML and PDF."""
