"""Explains the heap of a run: what grows, what holds it, and whether a cure works."""
