"""A run that can be stopped, looked into and taken back, on top of stepping by equations."""
