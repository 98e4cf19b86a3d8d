"""Things to draw on, and which of them is current."""
