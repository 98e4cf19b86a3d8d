"""The states, arguments and verdicts of `tools/fuzz_bad_input.py` and `tools/fuzz_kits.py`."""
