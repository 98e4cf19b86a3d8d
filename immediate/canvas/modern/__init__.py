"""moderngl in a canvas's native context: `Canvas.modern`, and the objects that both sides use."""
