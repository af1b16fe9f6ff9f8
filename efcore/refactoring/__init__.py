"""The tick algebra of Moran and Sands, as edits to source."""
