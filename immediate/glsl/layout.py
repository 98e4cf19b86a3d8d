"""Vertex attributes, by slot, and the sizes that the layers and the shaders agree on."""

POSITION = 0
NORMAL = 1
COLOR = 2
SECONDARY_COLOR = 3
FOG_COORDINATE = 4
TRANSFORM = 5  # Where the vertex's modelview matrix starts in the palette.
MATERIAL = 6  # Likewise for its material.
TEXTURE_COORDINATE = 7  # The first of TEXTURE_UNITS.
EDGE_FLAG = 15
COLOR_INDEX = 16
VERTEX_INDEX = 17  # The element's number, for a shader that reads gl_VertexID.
POINT_WIDTH = 18  # The value of glPointSize, for the fixed stages.
GENERIC = 19  # The first of GENERIC_ATTRIBUTES. Within Begin/End, attribute 0 is the position.
SLOTS = 35
OWN_SLOTS = (TRANSFORM, MATERIAL, VERTEX_INDEX, POINT_WIDTH)  # No program sets or sees these.

GRADED = 8  # Beside a bit for each axis that has GL_CLAMP: the level of detail shows, so the clamp must not change it.

TEXTURE_UNITS = 8  # Those of the fixed stages.
IMAGE_UNITS = 32  # Those that shaders can sample.
GENERIC_ATTRIBUTES = 16
LIGHTS = 8
CLIP_PLANES = 8
DRAW_BUFFERS = 8
UNIFORM_BUFFERS = 36  # Binding points that a program can choose among.
FEEDBACK_BUFFERS = 4
PROGRAM_MATRICES = 8  # These three are for assembly programs.
ENVIRONMENT_PARAMETERS = 256
LOCAL_PARAMETERS = 1024
DEPTH_STEPS = (1 << 24) - 1

WIDTHS = (4, 3, 4, 3, 1, 1, 1, *[4] * TEXTURE_UNITS, 1, 1, 1, 1, *[4] * GENERIC_ATTRIBUTES)  # Floats per vertex.

# Sizes in the palette, in texels of four floats.
TRANSFORM_TEXELS = 4
MATERIAL_TEXELS = 8
PALETTE_TEXELS = 32768
# An array of texels, such as the palette, may lie in a texture in rows of this many. Every driver allows that width.
ROW_BITS = 11
ROW_TEXELS = 2048
MOST_TEXELS = 16777216  # Shaders are told their numbers as floats.

# A draw's traits, which its shader variant is made for.
DIRECT = 1  # Its vertices all have one modelview matrix and one material, which are then uniforms.
MATTE = 2  # None of its materials has a specular colour.
FIRST_PASS = 4  # It is made of strokes, and this variant is the one that runs its vertex stage.
TINTED = 8  # Each of its instances has a colour in the palette, in the texel before its matrix.
TRAITS = 16  # All of them together stay below this.

# A software renderer is told to start rasterising after this many indices, while this thread sets up the next.
OVERLAP_INDICES = 8190  # Whole primitives of every kind.
OVERLAP_POINTS = 4096  # Likewise after this many points, each of which is a whole primitive.

IMAGE_VIEWPORT = 32768  # Asked for when drawing pixel rectangles. The driver cuts it down to its largest.

# The backend's own texture units. A driver that has too few gives its last five for them.
PALETTE_UNIT = 40
RECORD_UNIT = 41
KEPT_UNIT = 42
PICTURE_UNIT = 43
EDITING_UNIT = 44
OWN_BLOCKS = 28  # The most that a program may have. Their bindings follow those of UNIFORM_BLOCKS.

FIXED_BLOCKS = ("TextureMatrices", "Lights", "Scene", "Planes")
BUILT_IN_BLOCKS = ("Matrices", "Inverses", "Lighting", "Parameters")  # What a program's own shaders see.
UNIFORM_BLOCKS = (*FIXED_BLOCKS, *BUILT_IN_BLOCKS)
