"""Work that is done in other processes, and what is known of its results."""
