"""`OpenGL.EGL`, `OpenGL.GLX` and `OpenGL.GLES1` to `GLES3`: bindings, through ctypes, to the system's own libraries."""
