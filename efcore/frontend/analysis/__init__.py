"""From syntax trees to resolved names, diagnostics and core terms. Never evaluates."""
