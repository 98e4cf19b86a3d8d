"""The only layer that reaches the driver: buffers, shader variants, textures, framebuffers and draws.

Frequent calls go by address, through a table that tools/generate.py makes from each call on `functions` in this
package. The GIL is released for glFinish, glFlush, the results of queries, and long draws.

A ring buffer is invalidated only when it starts a new lap, so a frame with many flushes costs only the bytes that it
writes. The palette is replaced whole. A draw with one matrix and one material gets a variant that takes them as
uniforms, if it is long or static, or if the whole batch has only those.
"""
