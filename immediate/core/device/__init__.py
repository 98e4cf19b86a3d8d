"""The only layer that reaches the driver: buffers, shader variants, textures, framebuffers and draws."""
