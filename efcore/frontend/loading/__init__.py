"""Finds, reads and watches files, and puts a file together with its imports."""
