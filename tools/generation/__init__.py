"""What `tools/generate.py` reads the Khronos registry with, and the text of each file that it writes."""
