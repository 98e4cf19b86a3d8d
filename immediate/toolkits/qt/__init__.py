"""PySide and PyQt, where there is no vendor library."""
