"""The records that tell shaders/strokes.vert which vertices each line or triangle has."""

from typing import Any

import cython
import numpy as np

from immediate.core.device.draws import Draw
from immediate.core.device.playback.draw_indices import DrawIndices
from immediate.core.device.playback.geometry import Geometry
from immediate.core.device.playback.texel_arrays import TexelArray
from immediate.core.device.scope import DriverScope
from immediate.generated import constants as gl
from immediate.glsl.layout import RECORD_UNIT
from immediate.memory import address_of, floats_of, identity

# A draw whose indices last keeps its records in a texture of its own, if it has this many. The oldest go first.
_FEWEST_SAVED = 256
_MOST_SAVED_DRAWS = 256
_MOST_SAVED_TEXELS = 4194304


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def texels_per_record(draw: Draw) -> cython.int:
    return 1 if draw.primitive == gl.GL_LINES else 2


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def indices_per_record(draw: Draw) -> cython.int:
    return 2 if draw.primitive == gl.GL_LINES else 6


@cython.cfunc
@cython.inline
@cython.cdivision(True)
@cython.exceptval(check=False)
def count_records(draw: Draw) -> cython.Py_ssize_t:
    return draw.count // indices_per_record(draw)


@cython.cfunc
def write_records(draw: Draw, indices: DrawIndices, stretches: list[Any], records: cython.p_float) -> None:
    """Vertices are numbered through the stretches, laid end to end. The stipple counters are 0."""
    step: cython.int = indices_per_record(draw)
    skipped: cython.Py_ssize_t = 0  # The vertices so far that lie in no stretch.
    end: cython.Py_ssize_t = 0
    following: cython.Py_ssize_t = 0
    edges: cython.int
    i: cython.Py_ssize_t
    k: cython.int
    for i in range(count_records(draw)):
        if indices.at(step * i) >= end:
            start: cython.Py_ssize_t = stretches[following]
            skipped += start - end
            end = start + stretches[following + 1]
            following += 2
        if step == 2:
            records[4 * i], records[4 * i + 1] = indices.at(2 * i) - skipped, indices.at(2 * i + 1) - skipped
            records[4 * i + 2], records[4 * i + 3] = 0, i
            continue
        edges = 0
        for k in range(3):
            records[8 * i + k], records[8 * i + 4 + k] = indices.at(6 * i + 2 * k) - skipped, 0
            edges |= (indices.at(6 * i + 2 * k) != indices.at(6 * i + 2 * k + 1)) << k
        records[8 * i + 3], records[8 * i + 7] = edges, i


@cython.final
@cython.cclass
class SavedRecords:
    owner: Any  # Of the indices. While it is held, no other has its identity.
    array: TexelArray
    texels: cython.Py_ssize_t
    stretches: list[Any]
    length: cython.Py_ssize_t


@cython.final
@cython.cclass
class RecordCache:
    scope: DriverScope
    saved: dict[Any, Any]
    texels: cython.Py_ssize_t
    uploaded: cython.Py_ssize_t  # Bytes, since the last `trim`.

    def __init__(self, scope: DriverScope) -> None:
        self.scope, self.saved, self.texels, self.uploaded = scope, {}, 0, 0

    @cython.cfunc
    def find(self, draw: Draw, geometry: Geometry, indices: DrawIndices) -> SavedRecords | None:
        """Return None for a draw whose records are written anew each time. A stipple's counters follow the view."""
        texels: cython.Py_ssize_t = count_records(draw) * texels_per_record(draw)
        if geometry.lasting is None or draw.pipeline.stippled or not _FEWEST_SAVED <= texels <= _MOST_SAVED_TEXELS:
            return None
        key = (identity(geometry.lasting), draw.first_index, draw.count, draw.primitive)
        found: SavedRecords | None = self.saved.pop(key, None)
        if found is None:
            found = SavedRecords()
            indices.find_range()
            found.owner, found.texels, found.length = geometry.lasting, texels, indices.length
            found.stretches = [indices.lowest, indices.length]
            records = np.empty(4 * texels, np.float32)
            write_records(draw, indices, found.stretches, floats_of(records))
            found.array = TexelArray(self.scope, RECORD_UNIT, False)
            found.array.fill(address_of(records), texels)
            self.texels += texels
            self.uploaded += 16 * texels
        self.saved[key] = found
        return found

    @cython.cfunc
    def trim(self) -> cython.Py_ssize_t:
        """This belongs between batches. Return the bytes that were sent for the last."""
        uploaded: cython.Py_ssize_t = self.uploaded
        self.uploaded = 0
        while len(self.saved) > _MOST_SAVED_DRAWS or self.texels > _MOST_SAVED_TEXELS:
            oldest: SavedRecords = self.saved.pop(next(iter(self.saved)))
            self.texels -= oldest.texels
            oldest.array.release()
        return uploaded
