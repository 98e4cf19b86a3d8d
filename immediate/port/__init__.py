"""`immediate port`: one frame of a program, as a moderngl project that a person can edit.

`collector` turns each draw into a patch: vertices, their `owners`, and a look. A look is what `settings`, `shaders`
and `textures` make of the state. `parts` joins patches into meshes, `objects` groups those into functions, and `script`
writes main.py. `folder` saves that beside the modules of `project`, which are copied and never imported here.

The project's shaders are written for people, and so are not cut from shaders/. Tests compare their pictures with ours.
"""
