"""Tests whether one definition improves another, in the sense of Moran and Sands."""
