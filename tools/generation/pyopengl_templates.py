"""What generate.py writes for the forms that PyOpenGL adds, which are not in the registry."""

from __future__ import annotations

from collections.abc import Iterator

from generation.templates import TYPES, function, typed


def pyopengl_forms() -> Iterator[str]:
    def forms(base: str, suffixes: str, parameters: list[str], body: str, result: str = "None") -> Iterator[str]:
        for suffix in suffixes.split():
            kind = TYPES[suffix]
            text = body.format(name=f'"{base}{suffix}"', base=base, kind=f"gl.{kind}")
            yield function(base + suffix, parameters, f"As {base}, for an array of {kind}.", text, result=result)

    array, images = ["array: Data"], "b ub s us i ui f"
    sized = "array_forms.point_with_size({name}, array_pointers.{base}, {kind}, array)"
    yield from forms("glVertexPointer", "s i f d", array, sized)
    yield from forms("glTexCoordPointer", "s i f d", array, sized)
    for base in ("glVertexPointer", "glTexCoordPointer", "glIndexPointer"):  # OpenGL takes no signed bytes for these.
        yield function(f"{base}b", array, f"As {base}i.", f"{base}i(array)")
    yield from forms("glColorPointer", f"{images} d", array, sized)
    yield from forms("glNormalPointer", "b s i f d", array, "array_pointers.{base}({kind}, 0, array)")
    yield from forms("glIndexPointer", "ub s i f d", array, "array_pointers.{base}({kind}, 0, array)")
    yield from forms("glEdgeFlagPointer", "b", array, "array_pointers.{base}(0, array)")
    body = "array_forms.draw_elements({name}, array_draws.{base}, mode, {kind}, indices)"
    yield from forms("glDrawElements", "ub us ui", ["mode: int", "indices: Data"], body)
    parameters = [*typed(["x", "y", "width", "height", "format"], "int"), "array: Data = None"]
    yield from forms(
        "glReadPixels", f"{images} d", parameters, "pixels.{base}(x, y, width, height, format, {kind}, array)", "Any"
    )
    parameters = [*typed(["target", "level", "format"], "int"), "array: Data = None"]
    yield from forms(
        "glGetTexImage",
        f"{images} d",
        parameters,
        "texture_queries.{base}(target, level, format, {kind}, array)",
        "Any",
    )

    def image_forms(base: str, call: str, before: list[str], count: int, after: list[str]) -> Iterator[str]:
        sides = [f"array.shape[{axis}]" for axis in range(count)]  # PyOpenGL takes the first dimension for the width.
        body = f"array = array_forms.shaped({{name}}, array, {{kind}}, {count})\n    "
        body += f"{call}({', '.join([*before, *sides, *after])}, {{kind}}, array)"
        return forms(base, images, [*typed([*before, *after], "int"), *array], body)

    for count in (1, 2, 3):
        level, offsets = ["target", "level"], ["xoffset", "yoffset", "zoffset"][:count]
        yield from image_forms(f"glTexImage{count}D", "{base}", [*level, "internalformat"], count, ["border", "format"])
        yield from image_forms(f"glTexSubImage{count}D", "{base}", [*level, *offsets], count, ["format"])
    yield from image_forms("glDrawPixels", "pixel_drawing.{base}", [], 2, ["format"])
    body = "rasterization.glGetPolygonStipple(mask)"
    yield function("glGetPolygonStippleub", ["mask: Data = None"], "As glGetPolygonStipple.", body, result="Any")
    body = "families.any_count(raster_position.set_raster_pos, (x, y, z, w), 2, 4)"
    parameters = ["x: Data", *typed(["y", "z", "w"], "Data = None")]
    yield function("glRasterPos", parameters, "Set the raster position.", body, "capturing", "Action")
