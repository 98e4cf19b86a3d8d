"""Facts about the targets of textures. A face is a target, or one face of a cube."""

import cython

from immediate.generated import constants as gl

CUBE_FACES = range(gl.GL_TEXTURE_CUBE_MAP_POSITIVE_X, gl.GL_TEXTURE_CUBE_MAP_NEGATIVE_Z + 1)
_ALL_FACES = cython.declare(tuple, tuple(CUBE_FACES))
# What the driver keeps in a texture itself, and not in a sampler. These are the settings of a new one.
SETTING_NAMES = (*range(gl.GL_TEXTURE_SWIZZLE_R, gl.GL_TEXTURE_SWIZZLE_A + 1), gl.GL_TEXTURE_BASE_LEVEL)
SETTING_NAMES += (gl.GL_TEXTURE_MAX_LEVEL,)
INITIAL_SETTINGS = (gl.GL_RED, gl.GL_GREEN, gl.GL_BLUE, gl.GL_ALPHA, 0, 1000)


@cython.ccall
@cython.exceptval(check=False)
def dimensions_of(face: cython.longlong) -> cython.int:
    if face in (gl.GL_TEXTURE_3D, gl.GL_TEXTURE_2D_ARRAY, gl.GL_TEXTURE_2D_MULTISAMPLE_ARRAY):
        return 3
    return 1 if face in (gl.GL_TEXTURE_1D, gl.GL_TEXTURE_BUFFER) else 2


@cython.ccall
@cython.exceptval(check=False)
def target_of(face: cython.longlong) -> cython.longlong:
    is_of_cube: cython.bint = gl.GL_TEXTURE_CUBE_MAP_POSITIVE_X <= face <= gl.GL_TEXTURE_CUBE_MAP_NEGATIVE_Z
    return gl.GL_TEXTURE_CUBE_MAP if is_of_cube else face


@cython.ccall
def faces_of(target: cython.longlong) -> tuple[int, ...]:
    return _ALL_FACES if target == gl.GL_TEXTURE_CUBE_MAP else (target,)
