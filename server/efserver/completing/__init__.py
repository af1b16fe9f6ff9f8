"""What completion offers."""
