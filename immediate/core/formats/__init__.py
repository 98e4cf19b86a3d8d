"""Pixel formats and internal formats, as tables and as conversions between arrays."""
