"""What the vertex stage makes of one vertex, in rows of four floats.

shaders/read_back.glsl writes them on the GPU, and core/draw/fixed_stage.py on the CPU.
"""

CLIP_POSITION = 0
FRONT_COLOR = 1
BACK_COLOR = 2
FRONT_SECONDARY = 3
EYE_DISTANCE = 4
FIRST_PLANES = 5  # Two rows: how far inside each clip plane the vertex lies.
FIRST_COORDINATES = 7  # A row for each texture unit.
RESULT_ROWS = 15

PLANE_DISTANCES = slice(FIRST_PLANES, FIRST_COORDINATES)
RESULT_FLOATS = 60
CORNER_FLOATS = 32  # Selection and feedback need no texture unit but the first.
