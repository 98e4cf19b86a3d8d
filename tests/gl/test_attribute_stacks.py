"""Random pushes, pops and changes, against a model that copies every value at each push."""

import random
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pytest

from immediate.gl import *

DEEPEST = 16
TEXTURES = (0, 1, 2)
UNITS = (GL_TEXTURE0, GL_TEXTURE1)
FRACTIONS = (0, 0.25, 0.5, 1)


class Value(NamedTuple):
    groups: int  # As the specification's state tables have them.
    read: Callable
    change: Callable


def queried(groups, name, setter, *choices):
    return Value(groups, lambda: glGetFloatv(name), lambda dice: setter(*map(dice.choice, choices)))


def switch(groups, name, on=glEnable, off=glDisable):
    return Value(groups, lambda: glIsEnabled(name), lambda dice: dice.choice((on, off))(name))


def on_unit(unit, call, *arguments):
    active = glGetIntegerv(GL_ACTIVE_TEXTURE)
    glActiveTexture(unit)
    result = call(*arguments)
    glActiveTexture(active)
    return result


def of_unit(unit, value):
    return Value(value.groups, lambda: on_unit(unit, value.read), lambda dice: on_unit(unit, value.change, dice))


def move_raster(dice):
    x, y = dice.choice((-0.5, 0, 0.5, 2)), dice.choice(FRACTIONS)  # At 2, it is not valid.
    dice.choice((glRasterPos2f, glWindowPos2f, lambda *move: glBitmap(0, 0, 0, 0, *move, b"")))(x, y)


def colors(getter, setter, *names):
    return lambda: getter(*names), lambda dice: setter(*names, dice.choices(FRACTIONS, k=4))


def wrap_of(texture):
    bound = glGetIntegerv(GL_TEXTURE_BINDING_2D)
    glBindTexture(GL_TEXTURE_2D, texture)
    wrap = int(glGetTexParameteriv(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S))
    glBindTexture(GL_TEXTURE_2D, bound)
    return wrap


RASTER = (GL_CURRENT_RASTER_POSITION, GL_CURRENT_RASTER_POSITION_VALID, GL_CURRENT_RASTER_COLOR)
UNIT_VALUES = {
    "binding": queried(GL_TEXTURE_BIT, GL_TEXTURE_BINDING_2D, glBindTexture, [GL_TEXTURE_2D], TEXTURES),
    "texturing": switch(GL_TEXTURE_BIT | GL_ENABLE_BIT, GL_TEXTURE_2D),
    "environment": Value(GL_TEXTURE_BIT, *colors(glGetTexEnvfv, glTexEnvfv, GL_TEXTURE_ENV, GL_TEXTURE_ENV_COLOR)),
}
SERVER = {
    "colour": queried(GL_CURRENT_BIT, GL_CURRENT_COLOR, glColor3f, *[FRACTIONS] * 3),
    "raster": Value(GL_CURRENT_BIT, lambda: np.hstack([glGetFloatv(name) for name in RASTER]), move_raster),
    "blend": switch(GL_COLOR_BUFFER_BIT | GL_ENABLE_BIT, GL_BLEND),
    "clear colour": queried(GL_COLOR_BUFFER_BIT, GL_COLOR_CLEAR_VALUE, glClearColor, *[FRACTIONS] * 4),
    "draw buffer": queried(GL_COLOR_BUFFER_BIT, GL_DRAW_BUFFER, glDrawBuffer, (GL_BACK, GL_NONE)),
    "depth test": switch(GL_DEPTH_BUFFER_BIT | GL_ENABLE_BIT, GL_DEPTH_TEST),
    "depth function": queried(GL_DEPTH_BUFFER_BIT, GL_DEPTH_FUNC, glDepthFunc, (GL_LESS, GL_EQUAL, GL_ALWAYS)),
    "lighting": switch(GL_LIGHTING_BIT | GL_ENABLE_BIT, GL_LIGHTING),
    "light": Value(GL_LIGHTING_BIT, *colors(glGetLightfv, glLightfv, GL_LIGHT0, GL_POSITION)),
    "material": Value(GL_LIGHTING_BIT, *colors(glGetMaterialfv, glMaterialfv, GL_FRONT, GL_EMISSION)),
    "fog": queried(GL_FOG_BIT, GL_FOG_END, glFogf, [GL_FOG_END], (1, 2, 3)),
    "line width": queried(GL_LINE_BIT, GL_LINE_WIDTH, glLineWidth, (1, 2, 3)),
    "point size": queried(GL_POINT_BIT, GL_POINT_SIZE, glPointSize, (1, 2, 3)),
    "polygon mode": queried(GL_POLYGON_BIT, GL_POLYGON_MODE, glPolygonMode, (GL_FRONT, GL_BACK), (GL_LINE, GL_FILL)),
    "viewport": queried(GL_VIEWPORT_BIT, GL_VIEWPORT, glViewport, *[(8, 16)] * 4),
    "scissor": queried(GL_SCISSOR_BIT, GL_SCISSOR_BOX, glScissor, *[(8, 16)] * 4),
    "zoom": queried(GL_PIXEL_MODE_BIT, GL_ZOOM_X, glPixelZoom, (1, 2, 3), [1]),
    "list base": queried(GL_LIST_BIT, GL_LIST_BASE, glListBase, (0, 1, 2)),
    "matrix mode": queried(GL_TRANSFORM_BIT, GL_MATRIX_MODE, glMatrixMode, (GL_MODELVIEW, GL_PROJECTION)),
    "active unit": queried(GL_TEXTURE_BIT, GL_ACTIVE_TEXTURE, glActiveTexture, UNITS),
    **{(name, unit): of_unit(unit, value) for name, value in UNIT_VALUES.items() for unit in UNITS},
}
ARRAYS, STORE = GL_CLIENT_VERTEX_ARRAY_BIT, GL_CLIENT_PIXEL_STORE_BIT
CLIENT = {
    "alignment": queried(STORE, GL_PACK_ALIGNMENT, glPixelStorei, [GL_PACK_ALIGNMENT], (1, 2, 4)),
    "pack buffer": queried(STORE, GL_PIXEL_PACK_BUFFER_BINDING, glBindBuffer, [GL_PIXEL_PACK_BUFFER], (0, 1, 2)),
    "array buffer": queried(ARRAYS, GL_ARRAY_BUFFER_BINDING, glBindBuffer, [GL_ARRAY_BUFFER], (0, 1, 2)),
    "normal array": switch(ARRAYS, GL_NORMAL_ARRAY, glEnableClientState, glDisableClientState),
    "vertex size": queried(ARRAYS, GL_VERTEX_ARRAY_SIZE, glVertexPointer, (2, 3, 4), [GL_FLOAT], [0], [None]),
    "client unit": queried(ARRAYS, GL_CLIENT_ACTIVE_TEXTURE, glClientActiveTexture, UNITS),
}
VALUES = SERVER | CLIENT


def read(name):
    return np.ravel(VALUES[name].read()).tolist()


def random_mask(dice):
    return dice.choice((0, GL_ALL_ATTRIB_BITS, GL_ENABLE_BIT, *(dice.getrandbits(20) for _ in range(5))))


@pytest.mark.parametrize("seed", range(12))
def test_a_pop_restores_its_groups_and_leaves_all_else(canvas, seed):
    """Values are read back only where they are set, and after some pops: reading a unit's state changes bindings."""
    dice, pushing = random.Random(seed), 0.15 + 0.1 * (seed % 3)
    model = {name: read(name) for name in VALUES} | dict.fromkeys(TEXTURES, GL_REPEAT)
    stacks = [(SERVER, glPushAttrib, glPopAttrib, []), (CLIENT, glPushClientAttrib, glPopClientAttrib, [])]
    checks = 0
    for step in range(600):
        (values, push, pop, stack), roll = stacks[dice.random() < 0.25], dice.random()
        if roll < pushing and len(stack) < DEEPEST:
            push(mask := random_mask(dice))
            saved = [name for name, value in values.items() if value.groups & mask]
            if values is SERVER and mask & GL_TEXTURE_BIT:  # Only the parameters of textures that are bound.
                saved += [0, *(int(model["binding", unit][0]) for unit in UNITS)]
            stack.append({name: model[name] for name in saved})
        elif roll < pushing + 0.2 and stack:
            pop()
            model |= stack.pop()
            if dice.random() < 0.5:
                found = {name: read(name) for name in VALUES} | {name: wrap_of(name) for name in TEXTURES}
                assert found == model, f"at step {step}"
                checks += 1
        elif roll > 0.9:
            wrap = dice.choice((GL_REPEAT, GL_CLAMP, GL_CLAMP_TO_EDGE))
            glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, wrap)
            model[int(glGetIntegerv(GL_TEXTURE_BINDING_2D))] = wrap
        else:
            for name in dice.sample(list(values), 3):
                values[name].change(dice)
                model[name] = read(name)
    depths = [glGetIntegerv(name) for name in (GL_ATTRIB_STACK_DEPTH, GL_CLIENT_ATTRIB_STACK_DEPTH)]
    assert depths == [len(stack) for *_, stack in stacks] and checks > 20


def test_nested_pops_give_parameters_back_only_to_the_textures_that_were_bound(both):
    def assert_same_filters():
        bound = both.glGetIntegerv(GL_TEXTURE_BINDING_2D)
        both.assert_same("glGetIntegerv", GL_TEXTURE_BINDING_2D)
        for name in (0, 1, 2):
            both.glBindTexture(GL_TEXTURE_2D, name)
            both.assert_same("glGetTexParameteriv", GL_TEXTURE_2D, GL_TEXTURE_MAX_LEVEL)
        both.glBindTexture(GL_TEXTURE_2D, bound)

    for step, bound in enumerate((1, 0, 2)):
        both.glBindTexture(GL_TEXTURE_2D, bound)
        both.glPushAttrib(GL_TEXTURE_BIT)
        for name in (0, 1, 2) if step else (2,):
            both.glBindTexture(GL_TEXTURE_2D, name)
            both.glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAX_LEVEL, 10 * step + name)
    for _ in range(3):
        both.glPopAttrib()
        assert_same_filters()


def test_a_pop_does_not_bind_a_texture_that_was_deleted_since_the_push(canvas):
    glBindTexture(GL_TEXTURE_2D, 1)
    glPushAttrib(GL_TEXTURE_BIT)
    glDeleteTextures([1])
    glPopAttrib()
    assert glGetIntegerv(GL_TEXTURE_BINDING_2D) == 0
