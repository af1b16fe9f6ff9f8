"""Tests whether one definition improves another, in Moran and Sands's sense."""
