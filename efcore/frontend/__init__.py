"""From text to core terms. Never evaluates."""
