"""GIF and MP4 recordings. Each is written by a process of its own, which outlives the one that draws."""
