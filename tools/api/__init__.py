"""The parts of public_api.py: describing the API as it is, and judging it against its record."""
