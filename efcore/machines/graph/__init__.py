"""Graph reduction with depth-tagged nodes (Thyer, Lazy Specialization, chapters 3 to 5)."""
