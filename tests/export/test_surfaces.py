import numpy as np
import pytest

from immediate.gl import *

# The usual orientation: with no projection at all, the viewer would look up +z.
START = """
import numpy as np
glMatrixMode(GL_PROJECTION); glOrtho(-2, 2, -2, 2, -2, 2); glMatrixMode(GL_MODELVIEW)
SQUARE = np.array([(0, 0), (1, 0), (1, 1), (0, 1)], "f4")
def square(each=lambda n: None):
    glBegin(GL_QUADS)
    for n, corner in enumerate(SQUARE):
        each(n); glTexCoord2fv(corner); glVertex2fv(corner)
    glEnd()
def texture(texels, format=GL_RGB, target=GL_TEXTURE_2D):
    texels = np.array(texels, "u1")
    glEnable(target); glPixelStorei(GL_UNPACK_ALIGNMENT, 1)
    glTexParameteri(target, GL_TEXTURE_MIN_FILTER, GL_NEAREST)
    glTexImage2D(target, 0, format, texels.shape[1], texels.shape[0], 0, format, GL_UNSIGNED_BYTE, texels)
"""
LIT = "glEnable(GL_LIGHTING); glEnable(GL_LIGHT0); "
HALF = 0.2140411  # In linear light.


@pytest.fixture
def draw(export):
    return lambda source: export(START + source)


def only(model, name):
    (primitive,) = model.primitives()
    return model.corners(primitive, name)


def base_color(model, place=0):
    return model.material(place).pbrMetallicRoughness.baseColorFactor


def test_one_unlit_colour_becomes_the_material_in_linear_light(draw):
    model = draw("glColor3f(1, .5, 0); square()")
    assert base_color(model) == pytest.approx([1, HALF, 0, 1])
    assert list(model.material().extensions) == ["KHR_materials_unlit"]
    assert [name for name, number in vars(model.primitives()[0].attributes).items() if number is not None] == [
        "POSITION"
    ]
    assert (len(model.array(0)), model.nodes()[0].name) == (4, "demo.py:8")


def test_colours_that_vary_stay_with_their_vertices(draw):
    model = draw("square(lambda n: glColor3f(*SQUARE[n], 0))")
    assert np.array_equal(only(model, "COLOR_0")[:, :2], only(model, "POSITION")[:, :2])


def test_a_flat_face_has_the_colour_and_normal_of_its_last_vertex(draw):
    model = draw("glShadeModel(GL_FLAT); square(lambda n: (glColor3f(*SQUARE[n], 0), glNormal3f(n, 0, 4)))")
    assert base_color(model) == [0, 1, 0, 1]
    assert only(model, "NORMAL") == pytest.approx(np.tile((0.6, 0, 0.8), (6, 1)))


def test_a_lit_surface_has_its_material_and_not_its_shading(draw):
    colors = {"DIFFUSE": (0.5, 0, 1, 1), "EMISSION": (0, 0.5, 0, 1), "SPECULAR": (1, 1, 1, 1), "SHININESS": [30]}
    model = draw(LIT + "".join(f"glMaterialfv(GL_FRONT, GL_{n}, {v}); " for n, v in colors.items()) + "square()")
    material = model.material()
    assert base_color(model) == pytest.approx([HALF, 0, 1, 1])
    assert material.emissiveFactor == pytest.approx([0, HALF, 0])
    assert (material.pbrMetallicRoughness.roughnessFactor, material.pbrMetallicRoughness.metallicFactor) == (0.5, 0)
    assert not material.extensions


@pytest.mark.parametrize(
    "paint",
    [
        "glEnable(GL_COLOR_MATERIAL); square(lambda n: glColor3f(*SQUARE[n], 0))",
        "square(lambda n: glMaterialfv(GL_FRONT, GL_DIFFUSE, (*SQUARE[n], 0, 1)))",
    ],
)
def test_a_material_may_vary_within_a_primitive(draw, paint):
    model = draw(LIT + paint)
    assert np.array_equal(only(model, "COLOR_0")[:, :2], only(model, "POSITION")[:, :2])


def test_normals_follow_the_inverse_transpose_and_have_length_one(draw):
    model = draw(LIT + "glScalef(1, 1, 4); glNormal3f(3, 0, 16); square()")
    assert only(model, "NORMAL") == pytest.approx(np.tile((0.6, 0, 0.8), (6, 1)))


def test_a_normal_of_no_length_is_the_triangles_own(draw):
    assert only(draw(LIT + "glNormal3f(0, 0, 0); square()"), "NORMAL").tolist() == [[0, 0, 1]] * 6


def test_with_no_culling_triangles_are_wound_to_agree_with_their_normals(draw):
    model = draw(LIT + "glNormal3f(0, 0, -1); square()")
    a, b, c = only(model, "POSITION").reshape(2, 3, 3).swapaxes(0, 1)
    assert np.cross(b - a, c - a).tolist() == [[0, 0, -1]] * 2
    assert model.material().doubleSided


@pytest.mark.parametrize(("mode", "kind", "count"), [("GL_LINE", GL_LINES, 8), ("GL_POINT", GL_POINTS, 4)])
def test_an_outlined_quad_has_no_diagonal(draw, mode, kind, count):
    model = draw(f"glPolygonMode(GL_FRONT_AND_BACK, {mode}); square()")
    assert (model.primitives()[0].mode, len(only(model, "POSITION"))) == (kind, count)


def test_a_texture_stands_upright_and_its_coordinates_find_the_same_texels(draw):
    model = draw(
        "texture([[(1, 1, 1), (2, 2, 2)], [(3, 3, 3), (4, 4, 4)]])\n"
        "glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP); square()"
    )
    assert model.image(model.material())[..., 0].tolist() == [[3, 4], [1, 2]]
    assert np.array_equal(only(model, "TEXCOORD_0"), only(model, "POSITION")[:, :2] * (1, -1) + (0, 1))
    sampler = model.root.samplers[0]
    assert (sampler.magFilter, sampler.minFilter) == (GL_LINEAR, GL_NEAREST)
    assert (sampler.wrapS, sampler.wrapT) == (GL_CLAMP_TO_EDGE, GL_REPEAT)


@pytest.mark.parametrize(
    ("setting", "largest"),
    [
        ("glMatrixMode(GL_TEXTURE); glScalef(3, 1, 1)", 3),
        ("glEnable(GL_TEXTURE_GEN_S); glTexGenfv(GL_S, GL_EYE_PLANE, (0, 5, 0, 0))", 5),
        ("texture([[(9, 9, 9)] * 4], target=GL_TEXTURE_RECTANGLE)", 0.25),
    ],
)
def test_coordinates_are_those_that_the_lookup_gets(draw, setting, largest):
    assert only(draw(f"texture([[(9, 9, 9)]]); {setting}; square()"), "TEXCOORD_0")[:, 0].max() == largest


def test_a_texture_that_changes_within_the_frame_gives_an_image_for_each_content(draw):
    change = "glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGB, GL_UNSIGNED_BYTE, bytes([n] * 3))"
    model = draw(f"texture([[(0, 0, 0)]])\nfor n in (7, 8, 7): {change}; square()")
    assert [model.image(model.material(place))[0, 0, 0] for place in range(2)] == [7, 8]
    assert len(model.root.images) == 2


def test_each_draw_gets_the_base_level_that_it_sampled(draw):
    smaller = "glTexImage2D(GL_TEXTURE_2D, 1, GL_RGB, 1, 1, 0, GL_RGB, GL_UNSIGNED_BYTE, bytes([8] * 3))"
    choose = "glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_BASE_LEVEL, level)"
    model = draw(f"texture([[(7, 7, 7)] * 2]); {smaller}\nfor level in (0, 1): {choose}; square()")
    assert [model.image(model.material(place))[0, 0, 0] for place in range(2)] == [7, 8]


@pytest.mark.parametrize(
    ("format", "texel", "expected"),
    [("LUMINANCE", [9], [9, 9, 9]), ("ALPHA", [9], [255, 255, 255, 9]), ("LUMINANCE_ALPHA", [9, 5], [9, 9, 9, 5])],
)
def test_old_formats_become_colours(draw, format, texel, expected):
    model = draw(f"texture([[{texel}]], GL_{format}); square()")
    assert model.image(model.material())[0, 0].tolist() == expected


def test_a_texture_that_replaces_ignores_colour_and_light(draw):
    replace = "glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_REPLACE)"
    model = draw(f"{LIT}texture([[(9, 9, 9)]]); {replace}; square()")
    assert (base_color(model), list(model.material().extensions)) == ([1, 1, 1, 1], ["KHR_materials_unlit"])


@pytest.mark.parametrize(
    ("setting", "alpha", "expected"),
    [
        ("pass", 0.5, "OPAQUE"),
        ("glEnable(GL_BLEND); glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA)", 0.5, "BLEND"),
        ("glEnable(GL_BLEND); glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA)", 1, "OPAQUE"),
        ("glEnable(GL_ALPHA_TEST); glAlphaFunc(GL_GREATER, 0)", 0.5, "MASK"),
    ],
)
def test_alpha_counts_only_where_it_showed(draw, setting, alpha, expected):
    assert draw(f"{setting}; glColor4f(1, 1, 1, {alpha}); square()").material().alphaMode == expected


@pytest.mark.parametrize(
    "source",
    [
        "for _ in range(40): glTranslatef(1, 0, 0); square()",
        "glNewList(1, GL_COMPILE)\nfor _ in range(40): glTranslatef(1, 0, 0); square()\nglEndList(); glCallList(1)",
        "glNewList(1, GL_COMPILE)\nfor _ in range(40): SQUARE[:, 0] += 1; square()\nglEndList(); glCallList(1)",
        "glEnableClientState(GL_VERTEX_ARRAY); glBindBuffer(GL_ARRAY_BUFFER, 1)\n"
        "glVertexPointer(2, GL_FLOAT, 0, None)\n"
        "glBufferData(GL_ARRAY_BUFFER, np.array([SQUARE + (n, 0) for n in range(40)], 'f4'), GL_STATIC_DRAW)\n"
        "for _ in range(3): glClear(GL_COLOR_BUFFER_BIT); glDrawArrays(GL_QUADS, 0, 160)",
    ],
    ids=["calls", "multi-matrix list", "static list", "static buffers"],
)
def test_every_way_to_draw_gives_the_same_mesh(draw, source):
    positions = only(draw(source), "POSITION")
    assert (len(positions), np.ptp(positions, axis=0).tolist()) == (240, [40, 1, 0])


def test_a_mesh_may_outgrow_a_batch_and_16_bit_indices(draw):
    model = draw("glBegin(GL_POINTS); glVertices(np.arange(140_000.0).reshape(-1, 2)); glEnd()")
    assert np.array_equal(only(model, "POSITION")[:, :2].ravel(), np.arange(140_000))


def test_positions_are_divided_by_w_and_unusable_ones_are_dropped(draw):
    vertices = "[(2, 4, 0, 2), (1, 1, 1, 0), (np.nan, 0, 0, 1), (3e38, 0, 0, .1)]"
    assert only(draw(f"glBegin(GL_POINTS); glVertices({vertices}); glEnd()"), "POSITION").tolist() == [[1, 2, 0]]


@pytest.mark.parametrize(
    "unseen",
    [
        "glutSolidCube(1); glClear(GL_COLOR_BUFFER_BIT)",
        "glColorMask(0, 0, 0, 0); glutSolidCube(1); glColorMask(1, 1, 1, 1)",
        "glSelectBuffer(9); glRenderMode(GL_SELECT); glutSolidCube(1); glRenderMode(GL_RENDER)",
    ],
)
def test_what_leaves_no_colour_is_no_part_of_the_frame(draw, unseen):
    assert len(only(draw(f"{unseen}; square()"), "POSITION")) == 6


def test_what_is_left_out_is_said(draw, capfd):
    draw("glEnable(GL_FOG); square(); glutBitmapCharacter(GLUT_BITMAP_9_BY_15, 65)")
    assert sorted(capfd.readouterr().err.splitlines()[:-1]) == [
        "immediate: left out: bitmaps and pixel rectangles",
        "immediate: left out: fog (demo.py:8)",
    ]
