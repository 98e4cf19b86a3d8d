"""moderngl in a canvas's native context: `Canvas.modern`, and the objects that both sides use.

Once a native context has a guest, the backends in it save and restore the driver's state as an attached one does. So
between two flushes the driver has moderngl's. `calls` wraps moderngl's methods, `consequences` tells the old side what
each one changed, and `default_context` follows the contexts that moderngl finds by itself. `twins` has the objects
that both sides use.
"""
