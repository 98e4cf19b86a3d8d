"""`canvas.text`: `typesetting` lays out glyphs, `atlas` keeps them in textures, and `scribe` adds them to the batch."""
