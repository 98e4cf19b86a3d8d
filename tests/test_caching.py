import gc

import numpy as np
import pytest
from scenes import *
from steps import assert_in_proportion

import immediate
import immediate.gl as gl
from immediate.glut import glutSolidSphere, glutSolidTeapot

pytestmark = pytest.mark.interpreted


def counted(function=ball, **options):
    """Return a cached function that draws, and the list of the arguments that its body has seen."""
    runs = []

    @immediate.cached(**options)
    def draw(*arguments, **keywords):
        """Its own words."""
        runs.append(arguments)
        function(gl)
        return len(runs)

    return draw, runs


def static_buffers(canvas):
    return len(canvas._backend._static)


def test_the_first_call_draws_and_later_ones_replay_from_static_buffers(canvas):
    draw, runs = counted(lambda gl: ball(gl, colored=True))
    assert draw() == 1
    expected = canvas.read()
    glClear(GL_COLOR_BUFFER_BIT)
    before = canvas.stats
    assert draw() == 1
    np.testing.assert_array_equal(canvas.read(), expected)
    assert expected.any() and len(runs) == 1
    assert (canvas.stats - before).bytes_uploaded == 0
    assert (draw.__name__, draw.__doc__, draw.cache_info()[:3]) == ("draw", "Its own words.", (1, 1, 1))


def test_a_replay_inherits_what_the_function_does_not_set(canvas):
    draw, _ = counted()
    glScalef(0.3, 0.3, 0.3)
    draw()
    glTranslatef(2, 0, 0)
    glColor4ubv(RED)
    draw()
    assert (at(canvas), at(canvas, 0.6)) == (WHITE, RED)


def test_arguments_count_by_their_contents(canvas):
    draw, runs = counted(square)
    rows, numbers = np.zeros(3), [1, {"a": 2}]
    for _ in range(2):
        draw(rows, numbers, one=1, two=2)
        draw(rows.copy(), [1, {"a": 2}], two=2, one=1)
    assert len(runs) == 1
    rows[0] = 1
    draw(rows, numbers, one=1, two=2)
    numbers[1]["a"] = 3
    draw(rows, numbers, one=1, two=2)
    assert len(runs) == 3


def test_an_argument_that_cannot_be_compared_is_refused(canvas):
    class Unhashable:
        __hash__ = None

    with pytest.raises(TypeError, match=r"draw: .*Unhashable"):
        counted()[0](Unhashable())


def test_invalidate_forgets_one_recording_or_all(canvas):
    draw, runs = counted()
    for invalidate in (lambda: None, lambda: draw.invalidate("a"), draw.invalidate):
        invalidate()
        draw("a")
        draw("b")
    assert runs == [("a",), ("b",), ("a",), ("a",), ("b",)]
    assert static_buffers(canvas) == 2


def test_the_least_recently_used_make_room(canvas):
    draw, runs = counted(max_bytes=60_000)
    for number in range(30):
        draw("often")
        draw(number)
        assert 0 < draw.cache_info().bytes <= 60_000
    assert runs.count(("often",)) == 1
    assert static_buffers(canvas) == draw.cache_info().recordings == 3


@pytest.mark.parametrize(
    "large",
    [lambda gl: ball(gl, 20, 20), lambda gl: (texture(gl, np.full((64, 64, 4), 255)), square(gl))],
    ids=["vertices", "texels"],
)
def test_a_call_beyond_the_bound_just_runs(canvas, large):
    draw, runs = counted(large, max_bytes=10_000)
    for _ in range(2):
        glClear(GL_COLOR_BUFFER_BIT)
        draw()
        assert at(canvas) == WHITE
    assert (len(runs), draw.cache_info().bytes) == (2, 0)


def test_a_call_that_raises_is_not_kept(canvas):
    draw, runs = counted(lambda gl: (ball(gl), 1 / (len(runs) - 1)))
    with pytest.raises(ZeroDivisionError):
        draw()
    assert (draw(), draw()) == (2, 2)
    assert glGetIntegerv(GL_LIST_MODE) == 0


def test_each_canvas_has_its_own_recordings(canvas):
    draw, runs = counted()
    draw()
    with immediate.headless(8, 8) as other:
        draw()
        assert at(other) == WHITE
    del other
    gc.collect()
    draw()
    assert (len(runs), draw.cache_info().recordings) == (2, 1)


def test_a_cached_function_may_call_another_or_be_put_in_a_list(canvas):
    inner, runs = counted(square)
    outer, _ = counted(lambda gl: inner())
    inner()
    outer()
    glNewList(1, GL_COMPILE)
    inner()
    glEndList()
    for replay in (outer, lambda: glCallList(1)):
        glClear(GL_COLOR_BUFFER_BIT)
        replay()
        assert at(canvas) == WHITE
    assert len(runs) == 3


def test_a_function_that_makes_a_list_on_first_use_is_recorded_on_its_second(canvas):
    def lazily(gl):
        if not glIsList(1):
            glNewList(1, GL_COMPILE)
            square(gl)
            glEndList()
        glCallList(1)

    draw, _ = counted(lazily)
    for expected in (1, 2, 2):
        glClear(GL_COLOR_BUFFER_BIT)
        assert (draw(), at(canvas)) == (expected, WHITE)


def test_a_cached_function_may_give_part_of_a_primitive(canvas):
    draw, runs = counted(lambda gl: glVertices([(3, -1), (-1, 3)]))
    for color in (RED, GREEN):
        glColor4ubv(color)
        glBegin(GL_TRIANGLES)
        glVertex2f(-1, -1)
        draw()
        glEnd()
        assert at(canvas) == color
    assert len(runs) == 1


def test_a_fault_in_a_replay_names_the_function(canvas):
    draw, _ = counted(lambda gl: glPopMatrix())
    glPushMatrix()
    draw()
    with pytest.raises(immediate.GLError, match="draw: GL_STACK_UNDERFLOW: glPopMatrix in the cached calls"):
        draw()


def test_a_method_is_invalidated_for_its_own_object(canvas):
    class Model:
        runs = 0

        @immediate.cached
        def draw(self):
            self.runs += 1
            square(gl)

    first, second = Model(), Model()
    for _ in range(2):
        first.draw()
        second.draw()
        first.draw.invalidate()
    assert (first.runs, second.runs) == (2, 1)


def test_invalidating_one_object_does_not_search_the_recordings_of_the_others(canvas):
    class Chunk:
        @immediate.cached
        def draw(self, shade):
            gl.glColor3f(shade, 0, 0)

    def prepare(count):
        chunks = [Chunk() for _ in range(count)]
        for chunk in chunks:
            chunk.draw(0)
            chunk.draw(1)
        return lambda: [chunk.draw.invalidate() for chunk in chunks]

    assert_in_proportion(prepare, 30)
    assert Chunk.draw.cache_info().recordings == 0


def test_a_function_that_is_gone_gives_up_its_buffers(canvas):
    counted()[0]()
    gc.collect()
    counted(square)[0]()
    assert static_buffers(canvas) == 0
    assert at(canvas, 0.9) == WHITE


@pytest.mark.parametrize(
    ("call", "error"),
    [
        (lambda: immediate.cached(max_bytes=-1), ValueError),
        (lambda: immediate.cached(max_bytes=1e6), TypeError),
        (lambda: immediate.cached(1000), TypeError),
    ],
)
def test_a_bad_bound_is_refused(call, error):
    with pytest.raises(error, match="max_bytes"):
        call()


@pytest.mark.parametrize(
    ("length", "function"),
    [(150_000, len), (1, lambda digit: np.zeros(20_000)), (1, lambda digit: glutSolidSphere(1, 30, 30 + int(digit)))],
    ids=["argument", "result", "shape"],
)
def test_the_bound_counts_all_that_a_recording_holds(canvas, length, function):
    draw = immediate.cached(function, max_bytes=1_000_000)
    for digit in "0123456789":
        draw(digit * length)
    assert 0 < draw.cache_info().recordings < 7


def test_a_shape_that_recordings_share_counts_once(canvas):
    draw = immediate.cached(lambda place: glutSolidTeapot(0.1), max_bytes=2_000_000)
    for place in range(12):
        draw(place)
    assert draw.cache_info().recordings == 12
    draw.invalidate()
    assert draw.cache_info().bytes == 0


def test_an_argument_that_holds_itself_is_refused(canvas):
    endless = []
    endless.append(endless)
    with pytest.raises(TypeError, match="draw: a cached function must be able to compare its arguments"):
        counted()[0](endless)
