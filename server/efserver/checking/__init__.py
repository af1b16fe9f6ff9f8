"""The `-- =>` expectations and proofs of a file, as checks that an editor can list and run."""
