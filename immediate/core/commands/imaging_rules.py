"""What the commands of the imaging subset share: their formats, and moving a table in and out."""

from __future__ import annotations

from collections.abc import Container, Sequence
from typing import Any

import numpy as np

from immediate.binding.arguments import Array, Data, converted, normalize
from immediate.core.commands.framebuffer_state import check_readable, visible_part
from immediate.core.commands.pixel_conversion import part_within, read_untransferred
from immediate.core.formats.pixel_formats import LUMINANCE, PixelFormat, Pixels, pixel_format_of
from immediate.core.formats.texture_formats import COMPONENTS
from immediate.core.objects.imaging_tables import ACTING_CHANNELS, Table
from immediate.core.pixels.pixel_arrays import pack, unpack
from immediate.core.state.context import Context, current
from immediate.errors import CommandError, invalid_enum, invalid_value
from immediate.generated import constants as gl

LONGEST_TABLE = 1 << 16  # Of a colour table or a histogram.
_INTERNAL_FORMATS = (
    *(*ACTING_CHANNELS, gl.GL_R3_G3_B2, *range(gl.GL_ALPHA4, gl.GL_INTENSITY16 + 1)),
    *range(gl.GL_RGB4, gl.GL_RGBA16 + 1),
)


def check_internal_format(internal_format: int, lacking: Container[int] = ()) -> None:
    if internal_format not in _INTERNAL_FORMATS or Table(internal_format).base in lacking:
        raise invalid_enum(internal_format, "a format for this table, such as GL_RGBA")


def color_format(format: int, type: int) -> PixelFormat:
    found = pixel_format_of(format, type)
    if found.kind != gl.GL_RGBA:
        raise invalid_enum(format, "a format of colours, such as GL_RGBA")
    return found


def admit_table(context: Context, proxy: int, internal_format: int, width: int, sink: bool = False) -> bool:
    """Check the width of a colour table or a histogram, and say whether to define it. A proxy is answered here."""
    if width < 0 or width & width - 1:
        raise invalid_value("the width must be 0 or a power of two")
    if proxy and width <= LONGEST_TABLE:
        context.imaging_tables[proxy] = Table(internal_format, np.empty((0, width, 4)), sink=sink)
    elif proxy:
        context.imaging_tables[proxy] = Table(0)
    elif width > LONGEST_TABLE:
        raise CommandError(gl.GL_TABLE_TOO_LARGE, f"a table may have up to {LONGEST_TABLE} entries")
    return not proxy


def given_colors(format: PixelFormat, data: Data, size: Sequence[int]) -> Array:
    """Return the program's pixels as rows of RGBA. The transfer modes do not apply."""
    return converted(normalize(unpack(format, data, size).values[0]), np.float32)


def copied_colors(context: Context, x: int, y: int, width: int, height: int) -> Array:
    """The same from the framebuffer. What lies outside it is undefined, and is zero here."""
    check_readable(context, gl.GL_RGBA)
    visible = normalize(read_untransferred(gl.GL_RGBA, box := visible_part(context, x, y, width, height)).values)
    values = np.zeros((1, height, width, 4), np.float32)
    values[part_within(x, y, box, visible)] = visible
    return values[0]


def scaled_by(target: int, scale: int, bias: int, values: Array) -> Array:
    """Apply two parameters of a table to the colours that it is given."""
    with np.errstate(all="ignore"):
        factors, terms = (np.array(current().state.get((target, name)), np.float32) for name in (scale, bias))
        return np.asarray(values * factors + terms)


def as_returned(table: Table, values: Array, format: PixelFormat) -> Array:
    """A component that the table lacks is zero, and luminance is red alone."""
    kept = set(ACTING_CHANNELS[table.base].values()) - ({1, 2} if LUMINANCE in format.channels else set())
    return np.where([channel in kept for channel in range(4)], values, values.dtype.type(0))


def give_colors(table: Table, values: Array, format: PixelFormat, output: Data, size: Sequence[int]) -> Any:
    """Floats are not clamped, so a filter comes back with its negative weights."""
    colors = as_returned(table, values, format).reshape(1, *(1, *size[::-1])[-2:], 4)
    if LUMINANCE in format.channels:  # As red, which nothing sums or clamps.
        colors = colors[..., [0, 3, 1, 2]]
        format = pixel_format_of(gl.GL_RG if len(format.channels) > 1 else gl.GL_RED, format.type)
    return pack(format, Pixels(gl.GL_RGBA, colors), output, size)


def size_names(stem: str) -> dict[int, str]:
    """Return the components by the enums of their sizes, such as GL_HISTOGRAM_RED_SIZE."""
    names = {f"GL_{stem}_{component}_SIZE": component for component in COMPONENTS}
    return {getattr(gl, name): component for name, component in names.items() if hasattr(gl, name)}


def bits_of(table: Table, component: str) -> int:
    return 32 if table.width and table.base in COMPONENTS[component] else 0
