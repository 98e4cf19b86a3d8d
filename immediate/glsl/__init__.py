"""GLSL as text: our own files, and the translation of a program's old shaders. Nothing here reaches the driver."""
