"""The parts of the fuzzers, whose scripts are `tools/fuzz*.py`."""
