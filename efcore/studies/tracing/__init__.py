"""A run as a sequence of frames, made on demand for any machine."""

TRACE_VERSION = 1
