"""Running a Python program or an executable: its start and end, its clock, and its frames."""
