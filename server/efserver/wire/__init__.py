"""What goes to and from the client: messages, positions, parameters and text."""
