"""Images in the program's memory, and the transfer modes."""
