"""What is built on evaluation. Like the machines, these see only the core language."""
