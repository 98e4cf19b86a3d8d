"""What the backend does in place of the parts of OpenGL that OpenGL ES 3.0 lacks."""
