"""The typed model: what a user writes, in a file or in Python."""
