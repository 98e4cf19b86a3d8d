"""`immediate trace`: one frame, draw by draw, as a page.

`tracer` gives each canvas a `follower`, which adds its draws to the `timeline`. `rehearsals` find the pixels of a draw,
a `sheet` keeps them, `changes` has its state, and `losses` says why it left nothing. `page` writes the file.
"""
