"""Checks derivations in the tick algebra. Only `kernel` is trusted."""
