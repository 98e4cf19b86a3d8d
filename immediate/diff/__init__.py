"""`immediate diff`: run a program on the machine's own old OpenGL and on this library, and show both in a page.

Each side is a headless run in a process of its own. The clock, the director, GLUT's main loop and the toolkit hooks
are the same code on both, so the sides cannot drift apart; only what draws is different.

In the command's process, `sides` starts both, `verdict` judges them and `page` shows them. A side begins in
`side_process`, and its `witness` writes a `logbook`. The old side draws through `old_windows`, `glx` and `freeglut`.
An executable, or a toolkit with no hooks, has its own window on both sides, and the vendor library reports its frames.

With `--against`, the sides are two programs, each in a plain headless run. `unshown` has their witness.
"""
