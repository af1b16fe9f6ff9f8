"""The laws of Moran and Sands's tick algebra, as edits to source."""
