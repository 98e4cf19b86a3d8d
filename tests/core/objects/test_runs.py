import numpy as np
import pytest
from scenes import *

import immediate
import immediate.gl as gl
from immediate.core.state.context import current


def necklace(beads=40):
    """Matrix and material changes between small primitives, with one push and one turn left over."""
    for bead in range(beads):
        glRotatef(360 / beads, 0, 0, 1)
        glPushMatrix()
        glTranslatef(0.7, 0, bead / beads / 3)
        glScalef(0.12, 0.12, 0.12)
        if bead % 3:
            glMaterialfv(GL_FRONT, GL_DIFFUSE, (*HUES[bead % 9], 1))
        glColor3fv(HUES[bead % 7])
        ball(gl, 2, 3)
        if bead < beads - 1:
            glPopMatrix()


def outcome(draw, prepare):
    with immediate.headless(64, 64, errors="flag") as canvas:
        glNewList(1, GL_COMPILE)
        necklace()
        glEndList()
        camera(gl)
        prepare()
        for shift in (0, 2):
            square(gl, -0.1, 0.1)
            glTranslatef(shift, 0, 0)
            draw()
        square(gl)
        queries = (GL_MODELVIEW_MATRIX, GL_PROJECTION_MATRIX, GL_MODELVIEW_STACK_DEPTH, GL_CURRENT_COLOR)
        state = [*map(glGetFloatv, queries), glGetMaterialfv(GL_FRONT, GL_DIFFUSE), glGetError()]
        return canvas.read(), glReadPixels(0, 0, 64, 64, GL_DEPTH_COMPONENT, GL_FLOAT), *state


@pytest.mark.parametrize(
    "prepare",
    [
        lambda: None,
        lambda: (glEnable(GL_LIGHTING), glEnable(GL_LIGHT0), glEnable(GL_NORMALIZE)),
        lambda: (glEnable(GL_LIGHTING), glEnable(GL_COLOR_MATERIAL)),
        lambda: (glPolygonMode(GL_FRONT_AND_BACK, GL_LINE), glEnable(GL_LINE_STIPPLE), glLineStipple(1, 0x3333)),
        lambda: glMatrixMode(GL_PROJECTION),
        lambda: [glPushMatrix() for _ in range(30)],
        lambda: use_program(gl, "void main() { gl_Position = ftransform(); gl_FrontColor = gl_Color; }"),
    ],
    ids=["plain", "lit", "tracked", "stippled", "projection", "overflow", "program"],
)
def test_a_list_with_matrix_changes_gives_the_pixels_depths_and_state_of_its_calls(prepare):
    expected = outcome(necklace, prepare)
    assert expected[0].any()
    np.testing.assert_equal(outcome(lambda: glCallList(1), prepare), expected)


def test_a_list_with_matrix_changes_is_one_draw_call_that_uploads_only_matrices_and_materials(canvas):
    glNewList(1, GL_COMPILE)
    necklace()
    glEndList()
    for _ in range(2):
        before = canvas.stats
        glCallList(1)
        canvas.flush()
    assert (canvas.stats - before) == immediate.Stats(1, 40 * 16, 1, 40 * (64 + 128))


def test_a_list_with_more_matrices_than_the_palette_holds_is_drawn_whole():
    canvas = immediate.headless(128, 128)
    pixel_space(gl, 128)
    glEnable(GL_LIGHTING)
    glNewList(1, GL_COMPILE)
    for place in range(128 * 128):
        glLoadIdentity()
        glTranslatef(place % 128 + 0.5, place // 128 + 0.5, 0)
        glMaterialfv(GL_FRONT, GL_EMISSION, (place % 2, 1, 1, 1))
        glBegin(GL_POINTS)
        glVertex2f(0, 0)
        glEnd()
    glEndList()
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, (0, 0, 0, 1))
    glCallList(1)
    pixels = canvas.read()
    assert (pixels[:, ::2] == (0, 255, 255, 255)).all() and (pixels[:, 1::2] == WHITE).all()


def test_a_list_with_matrix_changes_is_selected_where_it_lies(canvas):
    glNewList(1, GL_COMPILE)
    necklace()
    glEndList()

    def depths(draw):
        glLoadIdentity()
        glSelectBuffer(16)
        glRenderMode(GL_SELECT)
        glBegin(GL_POINTS)
        glVertex2f(5, 5)  # Outside the view, but it takes the first place in the palette.
        glEnd()
        draw()
        return [(record.near, record.far) for record in glRenderMode(GL_RENDER)]

    assert depths(lambda: glCallList(1)) == depths(necklace) != []


def listed(draw, name=1):
    glNewList(name, GL_COMPILE)
    draw()
    glEndList()


def third_call(canvas, call=lambda: glCallList(1)):
    for _ in range(3):
        before = canvas.stats
        call()
        canvas.flush()
    return canvas.stats - before


def tiles(between, draw=lambda: square(gl, 0, 0.15), count=64):
    for tile in range(count):
        between(tile)
        glPushMatrix()
        glTranslatef(tile % 8 / 4 - 1, tile // 8 % 8 / 4 - 1, 0)
        draw()
        glPopMatrix()


def from_arrays():
    glEnableClientState(GL_VERTEX_ARRAY)
    glVertexPointer(2, GL_FLOAT, 0, np.array([(0, 0), (0.15, 0), (0, 0.15), (0.15, 0.15)], "f4"))
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4)


def face_in_turn(tile):
    glFrontFace(GL_CW if tile % 2 else GL_CCW)


def pop_a_colour(tile):
    glPushAttrib(GL_CURRENT_BIT)
    glColor3fv(HUES[tile % 7])
    glPopAttrib()
    if tile % 4 == 1:
        glColor3fv(HUES[tile % 5])


def track_in_turn(tile):
    glEnable(GL_LIGHTING)
    glColor3fv(HUES[tile % 7])
    (glEnable if tile % 16 < 8 else glDisable)(GL_COLOR_MATERIAL)


STEPS = {
    "nothing": lambda tile: None,
    "colour": lambda tile: glColor3fv(HUES[tile % 7]),
    "late colour": lambda tile: tile > 40 and glColor3fv(HUES[tile % 7]),
    "front face": face_in_turn,
    "culling": lambda tile: (glEnable(GL_CULL_FACE), face_in_turn(tile // 9)),
    "nested colour": lambda tile: glColor3fv(HUES[tile % 7]) if tile % 3 else glCallList(2),
    "popped colour": pop_a_colour,
    "nested matrix": lambda tile: glCallList(3),
    "nested material": lambda tile: (glEnable(GL_LIGHTING), glCallList(4 + tile % 2)),
    "tracking": track_in_turn,
    "polygon mode": lambda tile: glPolygonMode(GL_FRONT_AND_BACK, GL_LINE if tile // 20 % 2 else GL_FILL),
    "point size": lambda tile: (glPolygonMode(GL_FRONT_AND_BACK, GL_POINT), glPointSize(1 + tile // 16)),
    "flush": lambda tile: tile % 20 or glClear(GL_DEPTH_BUFFER_BIT),
    "error": lambda tile: tile % 20 or glPopMatrix(),
}


@pytest.mark.parametrize("draw", [lambda: square(gl, 0, 0.15), from_arrays], ids=["begin", "arrays"])
@pytest.mark.parametrize("step", STEPS)
def test_any_command_may_stand_between_the_runs_of_a_mesh(step, draw):
    def outcomes(call):
        with immediate.headless(64, 64, errors="flag") as canvas:
            listed(lambda: tiles(STEPS[step], draw))
            listed(lambda: glColor3f(0, 1, 1), 2)
            listed(lambda: glTranslatef(0.001, 0, 0), 3)
            for name in (4, 5):
                listed(lambda name=name: glMaterialfv(GL_FRONT, GL_EMISSION, (*HUES[name], 1)), name)
            for color in (RED, GREEN, GREEN, GREEN):
                glClear(GL_COLOR_BUFFER_BIT)
                glColor4ubv(color)
                call()
                yield canvas.read(), glGetFloatv(GL_CURRENT_COLOR), glGetFloatv(GL_MODELVIEW_MATRIX), glGetError()

    expected = list(outcomes(lambda: tiles(STEPS[step], draw)))
    assert expected[0][0].any()
    np.testing.assert_equal(list(outcomes(lambda: glCallList(1))), expected)


@pytest.mark.parametrize("draw", [lambda: square(gl, 0, 0.15), from_arrays], ids=["begin", "arrays"])
@pytest.mark.parametrize("between", [lambda tile: glEnable(GL_BLEND), face_in_turn], ids=["repeated", "unseen"])
def test_state_that_changes_nothing_leaves_a_list_one_draw_call_from_static_buffers(canvas, between, draw):
    listed(lambda: tiles(between, draw))
    assert third_call(canvas) == immediate.Stats(1, 64 * 4, 1, 64 * 64)


def test_a_list_that_is_drawn_filled_and_outlined_in_turn_is_uploaded_once_for_each(canvas):
    def both_ways():
        for mode in (GL_FILL, GL_LINE):
            glPolygonMode(GL_FRONT_AND_BACK, mode)
            glCallList(1)

    listed(lambda: ball(gl, 30))
    assert third_call(canvas, both_ways).bytes_uploaded == 0


def test_a_small_list_gets_static_buffers_only_if_it_is_called_again(canvas):
    listed(lambda: [square(gl) for _ in range(20)])
    glCallList(1)
    assert not current().meshes.baked[current().lists[1].meshes[0]][0].geometries
    assert third_call(canvas).bytes_uploaded == 0


@pytest.mark.skipif(not immediate.COMPILED, reason="only the compiled path merges draws")
def test_small_runs_that_go_back_and_forth_between_states_are_merged_in_the_batch(canvas):
    listed(lambda: tiles(lambda tile: (glEnable if tile % 2 else glDisable)(GL_BLEND)))
    assert third_call(canvas).draw_calls == 2


def copies(draw, change, count=60):
    for copy in range(count):
        glPushMatrix()
        glRotatef(360 * copy / 60, 0, 0, 1)
        glTranslatef(0.7, 0, copy % 7 / 20)
        glScalef(0.2, 0.2, 0.2)
        change(copy)
        draw()
        glPopMatrix()


def paint(copy):
    if copy % 3:
        glMaterialfv(GL_FRONT, GL_DIFFUSE, (*HUES[copy % 9], 1))


@pytest.mark.parametrize("rows", [2, 4])
@pytest.mark.parametrize("lit", [False, True])
@pytest.mark.parametrize(
    "change",
    [
        paint,
        lambda copy: glColor3fv(HUES[copy // 25]),
        lambda copy: glColor3fv(HUES[copy % 7]),
        lambda copy: (glEnable(GL_COLOR_MATERIAL), glColor3fv(HUES[copy // 2 % 7]), paint(copy)),
        lambda copy: copy % 20 or glRasterPos2f(0, 0),
        lambda copy: copy % 20 or square(gl),
        lambda copy: glViewport(0, 0, 64 - copy // 20, 64),
        lambda copy: copy % 20 or glFlush(),
        lambda copy: glLoadIdentity() if 20 < copy < 23 else None,
    ],
)
def test_calls_of_one_list_give_the_pixels_and_depths_of_its_primitives(rows, lit, change):
    def picture(draw):
        with immediate.headless(64, 64) as canvas:
            glNewList(1, GL_COMPILE)
            ball(gl, rows, 8)
            glEndList()
            camera(gl)
            for switch in (GL_LIGHTING, GL_LIGHT0, GL_NORMALIZE) * lit:
                glEnable(switch)
            copies(draw, change)
            return canvas.read(), glReadPixels(0, 0, 64, 64, GL_DEPTH_COMPONENT, GL_FLOAT)

    expected = picture(lambda: ball(gl, rows, 8))
    assert expected[0].any()
    np.testing.assert_equal(picture(lambda: glCallList(1)), expected)


@pytest.mark.parametrize(("rows", "draw_calls"), [(2, 2), (4, 1)])
def test_calls_of_one_list_are_instances_that_upload_only_matrices_and_materials(canvas, rows, draw_calls):
    glNewList(1, GL_COMPILE)
    ball(gl, rows, 8)
    glEndList()
    glEnable(GL_LIGHTING)
    for _ in range(2):
        before = canvas.stats
        copies(lambda: glCallList(1), paint, 1000)
        canvas.flush()
    sent = canvas.stats - before
    assert (sent.draw_calls, sent.vertices) == (draw_calls, 1000 * rows * 18)
    assert sent.bytes_uploaded < 1050 * (64 + 128) + 10_000


def test_calls_of_one_list_in_several_colours_are_instances(canvas):
    glNewList(1, GL_COMPILE)
    ball(gl, 4, 8)
    glEndList()
    for _ in range(2):
        before = canvas.stats
        copies(lambda: glCallList(1), lambda copy: glColor3fv(HUES[copy % 7]), 1000)
        canvas.flush()
    assert (canvas.stats - before).draw_calls == 1


def test_more_instances_than_the_palette_holds_are_all_drawn():
    canvas = immediate.headless(128, 128)
    pixel_space(gl, 128)
    glNewList(1, GL_COMPILE)
    glBegin(GL_POINTS)
    for _ in range(64):
        glVertex2f(0.5, 0.5)
    glEnd()
    glEndList()
    for place in range(128 * 128):
        glLoadIdentity()
        glTranslatef(place % 128, place // 128, 0)
        glCallList(1)
    assert (canvas.read()[..., :3] == 255).all()
    canvas.close()


def painted_squares(gl, face, name, late=False):
    """Each vertex has a material of its own, and some have a colour. If it is `late`, the first has neither."""
    for row in range(2):
        gl.glBegin(GL_QUADS)
        for number in range(100):
            if number or not late:
                gl.glMaterialfv(face, name, (*HUES[(number + row) % 9], 1))
            if number % 7 == 3:
                gl.glColor3fv(HUES[number % 8])
            x, y = RING[number % 4 * 2][:: 1 if number % 8 < 4 else -1]
            gl.glVertex2f(0.2 * x + number // 4 % 5 * 0.4 - 0.8, 0.1 * y + number // 20 * 0.2 - 0.9 + row)
        gl.glEnd()
        gl.glMaterialfv(GL_FRONT_AND_BACK, GL_EMISSION, (0, 0, 0.3, 1))


@pytest.mark.parametrize("switches", [(), (GL_LIGHTING,), (GL_LIGHTING, GL_COLOR_MATERIAL)])
@pytest.mark.parametrize("late", [False, True])
@pytest.mark.parametrize(("face", "name"), [(GL_FRONT, GL_AMBIENT_AND_DIFFUSE), (GL_BACK, GL_EMISSION)])
def test_materials_inside_a_lists_primitives_act_as_their_calls(face, name, late, switches):
    def result(draw):
        with immediate.headless(64, 64) as canvas:
            glNewList(1, GL_COMPILE)
            painted_squares(gl, face, name, late)
            glEndList()
            glLightModeli(GL_LIGHT_MODEL_TWO_SIDE, 1)
            for switch in (GL_LIGHT0, *switches):
                glEnable(switch)
            for _ in range(3):
                before = canvas.stats
                draw()
                square(gl, -0.1, 0.1)
                canvas.flush()
            queries = (GL_CURRENT_COLOR, GL_COLOR_MATERIAL, GL_COLOR_MATERIAL_FACE, GL_COLOR_MATERIAL_PARAMETER)
            state = [
                np.ravel(each).tolist() for each in (*map(glGetFloatv, queries), glGetMaterialfv(face, GL_DIFFUSE))
            ]
            return canvas.read().astype(int), state, (canvas.stats - before).bytes_uploaded

    picture, state, sent = result(lambda: glCallList(1))
    expected, due, _ = result(lambda: painted_squares(gl, face, name, late))
    assert state == due and abs(picture - expected).max() <= 1 and expected.any()
    assert (sent < 1000) == (switches == (GL_LIGHTING,) and not late)
