"""`immediate run --strict-core`: count each call of a run that a core profile would not take.

`interception` puts a step before the functions that the program calls, so a run without the option pays nothing.
That step asks `calls` what is wrong, which asks `enums`, `vertices` and `shaders`. `auditor` counts and reports.
"""
