"""From text to trees with spans. Knows nothing of scopes, files or evaluation."""
