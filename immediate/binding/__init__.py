"""Python's side of a call: reading its arguments, in all of PyOpenGL's forms."""
