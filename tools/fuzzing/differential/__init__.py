"""The sequences that `tools/fuzz.py` plays on this library and on the oracle."""
