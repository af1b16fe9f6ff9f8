"""Ef's language server. Its event loop analyses and answers, and leaves evaluation to workers."""
