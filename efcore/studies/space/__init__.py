"""Explains the heap of a run: who holds it at its peak, and whether that is a known leak."""
