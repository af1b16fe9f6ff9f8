"""All that has to be right for a proof to be true. It searches for nothing."""
