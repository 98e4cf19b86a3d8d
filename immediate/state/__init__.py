"""OpenGL's state as plain data, and what the backend must be told about it."""
