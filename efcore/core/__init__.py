"""The small language that machines run. Knows nothing of syntax trees, files or machines."""
