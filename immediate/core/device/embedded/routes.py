"""OpenGL ES can send a shader's output n only to colour attachment n. So the shader reroutes the draw buffers."""

from __future__ import annotations

from collections.abc import Sequence

from immediate.generated import constants as gl


def _outputs(attachments: Sequence[int]) -> list[int]:
    return [each - gl.GL_COLOR_ATTACHMENT0 if each else -1 for each in attachments]


def in_own_places(attachments: Sequence[int]) -> list[int]:
    """Return the draw buffers that the driver is given for some others."""
    places = range(gl.GL_COLOR_ATTACHMENT0, max((gl.GL_COLOR_ATTACHMENT0, *attachments)) + 1)
    return [each if each in attachments else gl.GL_NONE for each in places]


def pack_routes(attachments: Sequence[int]) -> int:
    """Return four bits for each draw buffer, for the state table; or 0 if all are in their own places."""
    outputs = _outputs(attachments)
    if all(output in (-1, place) for place, output in enumerate(outputs)):
        return 0
    return sum(output + 1 << 4 * place for place, output in enumerate(outputs))


def unpack_routes(packed: int) -> tuple[int, ...]:
    """Return Shading.routes."""
    return tuple((packed >> shift & 15) - 1 for shift in range(0, packed.bit_length(), 4))
