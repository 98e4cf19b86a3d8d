"""A renderer's properties, and the matrices that it samples and culls by."""

from __future__ import annotations

import numpy as np

from immediate.binding.arguments import Array
from immediate.glu import constants as glu
from immediate.glu.nurbs.faults import NurbsFault

OBJECT_METHODS = (glu.GLU_OBJECT_PATH_LENGTH, glu.GLU_OBJECT_PARAMETRIC_ERROR)
ERROR_METHODS = (glu.GLU_PARAMETRIC_ERROR, glu.GLU_OBJECT_PARAMETRIC_ERROR)

_INITIAL = {
    glu.GLU_AUTO_LOAD_MATRIX: 1.0,
    glu.GLU_CULLING: 0.0,
    glu.GLU_DISPLAY_MODE: glu.GLU_FILL,
    glu.GLU_NURBS_MODE: glu.GLU_NURBS_RENDERER,
    glu.GLU_PARAMETRIC_TOLERANCE: 0.5,
    glu.GLU_SAMPLING_METHOD: glu.GLU_PATH_LENGTH,
    glu.GLU_SAMPLING_TOLERANCE: 50.0,
    glu.GLU_U_STEP: 100.0,
    glu.GLU_V_STEP: 100.0,
}
_CHOICES = {
    glu.GLU_DISPLAY_MODE: (glu.GLU_FILL, glu.GLU_OUTLINE_POLYGON, glu.GLU_OUTLINE_PATCH),
    glu.GLU_NURBS_MODE: (glu.GLU_NURBS_RENDERER, glu.GLU_NURBS_TESSELLATOR),
    glu.GLU_SAMPLING_METHOD: (glu.GLU_PATH_LENGTH, glu.GLU_PARAMETRIC_ERROR, glu.GLU_DOMAIN_DISTANCE, *OBJECT_METHODS),
}


class Properties:
    """Both matrices multiply rows of homogeneous coordinates from the right."""

    def __init__(self) -> None:
        self._values = dict(_INITIAL)
        self.to_clip: Array = np.eye(4)
        self.to_measure: Array = np.eye(4)  # Into the space of the tolerances: pixels, or the object's own.

    def __getitem__(self, name: int) -> float:
        if name not in self._values:
            raise NurbsFault(glu.GLU_INVALID_ENUM)
        return self._values[name]

    def __setitem__(self, name: int, value: float) -> None:
        if name not in self._values:
            raise NurbsFault(glu.GLU_INVALID_ENUM)
        if name in _CHOICES and value not in _CHOICES[name]:
            raise NurbsFault(glu.GLU_INVALID_ENUM if name == glu.GLU_NURBS_MODE else glu.GLU_INVALID_VALUE)
        self._values[name] = float(value != 0) if name in (glu.GLU_AUTO_LOAD_MATRIX, glu.GLU_CULLING) else value
        if name == glu.GLU_SAMPLING_METHOD and value in OBJECT_METHODS:
            self._values[glu.GLU_AUTO_LOAD_MATRIX] = 0
            self.to_measure = np.eye(4)

    @property
    def tessellating(self) -> bool:
        return self[glu.GLU_NURBS_MODE] == glu.GLU_NURBS_TESSELLATOR

    @property
    def loads_matrices(self) -> bool:
        """A tessellator that has no use for OpenGL's matrices leaves them alone, and so needs no canvas."""
        used = self[glu.GLU_CULLING] or self[glu.GLU_SAMPLING_METHOD] != glu.GLU_DOMAIN_DISTANCE
        return bool(self[glu.GLU_AUTO_LOAD_MATRIX] and (used or not self.tessellating))

    def load(self, modelview: Array, projection: Array, viewport: Array) -> None:
        with np.errstate(all="ignore"):
            self.to_clip = modelview.reshape(4, 4).astype(float) @ projection.reshape(4, 4)
            self.to_measure = self.to_clip * (viewport[2] / 2, viewport[3] / 2, 0, 1)
