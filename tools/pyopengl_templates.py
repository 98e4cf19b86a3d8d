"""What generate.py writes for the forms that PyOpenGL adds, which are not in the registry."""

from __future__ import annotations

from collections.abc import Iterator

from templates import TYPES, function, typed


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
    yield from forms("glColorPointer", f"{images} d", array, sized)
    yield from forms("glNormalPointer", "b s i f d", array, "array_pointers.{base}({kind}, 0, array)")
    yield from forms("glIndexPointer", "ub s i f d", array, "array_pointers.{base}({kind}, 0, array)")
    yield from forms("glEdgeFlagPointer", "b", array, "array_pointers.{base}(0, array)")
    body = "array_forms.draw_elements({name}, array_draws.{base}, mode, {kind}, indices)"
    yield from forms("glDrawElements", "ub us ui", ["mode: int", "indices: Data"], body)
    parameters = [*typed(["x", "y", "width", "height", "format"], "int"), "array: Data = None"]
    yield from forms(
        "glReadPixels", images, parameters, "pixels.{base}(x, y, width, height, format, {kind}, array)", "Any"
    )
    parameters = [*typed(["target", "level", "format"], "int"), "array: Data = None"]
    yield from forms(
        "glGetTexImage", images, parameters, "texture_queries.{base}(target, level, format, {kind}, array)", "Any"
    )
    shape = "width, height, array = array_forms.image({name}, array, {kind})\n    "
    parameters = [*typed(["target", "level", "internalformat", "border", "format"], "int"), *array]
    body = "{base}(target, level, internalformat, width, height, border, format, {kind}, array)"
    yield from forms("glTexImage2D", images, parameters, shape + body)
    parameters = [*typed(["target", "level", "xoffset", "yoffset", "format"], "int"), *array]
    body = "{base}(target, level, xoffset, yoffset, width, height, format, {kind}, array)"
    yield from forms("glTexSubImage2D", images, parameters, shape + body)
    body = "pixel_drawing.{base}(width, height, format, {kind}, array)"
    yield from forms("glDrawPixels", images, ["format: int", *array], shape + body)
    body = "families.any_count(raster_position.set_raster_pos, (x, y, z, w), 2, 4)"
    parameters = ["x: Data", *typed(["y", "z", "w"], "Data = None")]
    yield function("glRasterPos", parameters, "Set the raster position.", body, "capturing", "Action")
