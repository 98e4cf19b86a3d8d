"""Pixel formats, and conversion between them."""
