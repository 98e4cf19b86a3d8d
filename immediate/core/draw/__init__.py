"""From vertices to draws: the recorder, array fetch, the converter and the batch.

If the batch fills inside a primitive, the finished part is drawn, and the few vertices that the rest needs start the
next batch. A glClear between draws waits in the batch as a span, if it is scissored or leaves the colours alone. Any
other glClear starts a frame, and flushes.

Under a polygon mode, the converter gives each triangle six indices: a line for each edge, with no length where the edge
is hidden. That hides the diagonals of quads and carries the edge flags. Thin outlines that need nothing from their
polygon are drawn from those indices as plain lines.

A large draw from arrays is bound (`bound_draws`), and its vertices stay out of the streams:

- From the program's memory, it copies the elements from its lowest index to its highest. If it names under half of
  them, it goes into the batch instead.
- From buffer objects, it reads `mirrors`. Sending a buffer's edits flushes first if a pending draw reads the mirror.
- Doubles, packed types, GL_BGRA, misaligned values and signed normalised integers, for which core has another rule,
  get a mirror of floats.
- Quads, polygons, outlines and restarts get `index_lists`, which are cached until the element buffer changes. Many
  short ranges of one glMultiDraw* call are joined into one such list.

Selection, feedback and stippled lines send a draw into the batch whatever its size, since the CPU can transform it
there. That does not hold under a program's own vertex shader.
"""
