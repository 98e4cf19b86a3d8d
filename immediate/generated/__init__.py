"""All that a script of tools/ writes, and nothing else. The first line of each file names its script."""
