"""Sestoft's machine, as Moran and Sands give it (Improvement in a Lazy Context, section 3.1)."""
