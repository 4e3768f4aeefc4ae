"""Copies of a lab's records, runs, plans and rigs, made while tests run, and checked before they count."""
