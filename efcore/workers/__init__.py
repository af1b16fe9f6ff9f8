"""Evaluation in child processes, which can be killed at any moment."""
