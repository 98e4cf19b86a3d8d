"""Vertex attributes, by slot. Below GPU_SLOTS, a slot is also the attribute's location in the shaders."""

POSITION = 0
NORMAL = 1
COLOR = 2
SECONDARY_COLOR = 3
FOG_COORDINATE = 4
TRANSFORM = 5  # Where the vertex's modelview matrix starts in the palette.
MATERIAL = 6  # Likewise for its material.
TEXTURE_COORDINATE = 7  # The first of TEXTURE_UNITS.
GPU_SLOTS = 15
EDGE_FLAG = 15
COLOR_INDEX = 16
SLOTS = 17

TEXTURE_UNITS = 8
LIGHTS = 8
CLIP_PLANES = 8

WIDTHS = (4, 3, 4, 3, 1, 1, 1, *[4] * TEXTURE_UNITS, 1, 1)  # Floats per vertex.

# Sizes in the palette, in texels of four floats.
TRANSFORM_TEXELS = 4
MATERIAL_TEXELS = 8
PALETTE_TEXELS = 65536  # The largest buffer texture that every driver has.
