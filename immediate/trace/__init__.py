"""`immediate trace`: one frame, draw by draw, as a page.

`tracer` gives each canvas a `follower`, which adds its draws to the `draw_timeline`, with their `changes` of state and
their `setters`. The `easel` finds a draw's pixels by `rehearsals`, and puts them on a `sheet`. `losses` says why a
draw left none, and `page` writes the file.

A rehearsal makes the draw in a white framebuffer of its own, over a copy of the depths and stencil values, with a blend
that gives black. That shows the draw's pixels whatever their colours. Only the box around the read-back vertices is
copied and read, so a small draw costs little.
"""
