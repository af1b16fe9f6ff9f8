"""A run as a derivation: the real machine's transitions, grouped into the steps of a blackboard."""
