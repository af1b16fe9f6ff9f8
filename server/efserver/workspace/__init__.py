"""The documents, files and settings that the user works with."""
