"""Input for a program whose toolkit has no hooks. The command plays and records it as a client of the X server."""
