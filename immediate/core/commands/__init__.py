"""The body of each command, in one module for each topic of the specification."""
