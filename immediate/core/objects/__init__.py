"""What a program makes and names: buffers, textures, programs and display lists.

Each object has a generation number, and whatever is cached about it records that number. The `share_group` takes a lock
only once it has several contexts. Shader variants and a list's static buffers belong to each context.

A display list is drawn from `meshes` where that is faster than replaying its `runs`. Attributes that a mesh never sets
are constants of its draw, so they are inherited from the caller. Two short cuts have conditions:

- A glMaterial of one colour between glBegin and glEnd is drawn as colour material. That needs lighting on, the
  program's own colour material off, and no shader.
- Calls in a row become instances only under the fixed stages with no stipple, since a program or a stipple could tell.

Luminance, intensity and alpha textures are stored as RED or RG, with a swizzle. The first time that one is attached to
a framebuffer or copied into, its images are read back and stored as RGB or RGBA.
"""
