"""`immediate trace`: one frame, draw by draw, as a page.

`tracer` gives each canvas a `follower`, which adds its draws to the `draw_timeline`, with their `changes` of state and
their `setters`. The `easel` finds a draw's pixels by `rehearsals`, and puts them on a `sheet`. `losses` says why a
draw left none, and `page` writes the file.
"""
