"""The debug adapter. It is a process of its own, and so, unlike the server, it evaluates."""
