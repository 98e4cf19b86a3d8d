"""Load the files beside this one into moderngl. Each is loaded once, so a frame may ask for it again."""

import functools
from pathlib import Path
from typing import Any

import moderngl
import numpy as np
from PIL import Image
from pyglm import glm

HERE = Path(__file__).parent


@functools.cache
def program(ctx: moderngl.Context, name: str) -> moderngl.Program:
    """Link shaders/NAME.vert and NAME.frag, and NAME.geom if it is there."""
    stages = {".vert": "vertex_shader", ".geom": "geometry_shader", ".frag": "fragment_shader"}
    paths = (HERE / "shaders").glob(f"{name}.*")
    sources: dict[str, Any] = {stages[path.suffix]: path.read_text("utf-8") for path in paths if path.suffix in stages}
    return ctx.program(**sources)


def set_uniforms(shaders: moderngl.Program, /, **values: Any) -> None:
    """An array takes a list. The driver drops the uniforms that change nothing, and those are passed over."""
    for name, value in values.items():
        if isinstance(uniform := shaders.get(name, None), moderngl.Uniform):
            elements = (value if isinstance(value, list) else [value])[: uniform.array_length]
            elements = [sum(each.to_tuple(), ()) if isinstance(each, glm.mat4) else each for each in elements]
            uniform.value = elements if uniform.array_length > 1 else elements[0]


@functools.cache
def mesh(shaders: moderngl.Program, name: str) -> moderngl.VertexArray:
    """Load meshes/NAME.npz. It has an array for each attribute, and a row of indices for each primitive."""
    with np.load(HERE / "meshes" / f"{name}.npz") as file:
        arrays = dict(file)
    ctx, indices = shaders.ctx, arrays.pop("indices")
    content = [
        (ctx.buffer(rows), f"{rows.shape[1]}{rows.dtype.kind}4", attribute)
        for attribute, rows in arrays.items()
        if attribute in shaders
    ]
    mode = (moderngl.POINTS, moderngl.LINES, moderngl.TRIANGLES)[indices.shape[1] - 1]
    return ctx.vertex_array(shaders, content, ctx.buffer(indices), indices.itemsize, mode=mode)


def read_image(name: str) -> tuple[tuple[int, int], bytes]:
    """Return the size of textures/NAME.png, and its RGBA bytes from the bottom row up."""
    with Image.open(HERE / "textures" / f"{name}.png") as image:
        return image.size, image.convert("RGBA").transpose(Image.Transpose.FLIP_TOP_BOTTOM).tobytes()


def make_sampler(
    image: Any,
    filter: tuple[int, int] = (moderngl.LINEAR, moderngl.LINEAR),
    repeat: str = "xyz",
    clamp: str = "",
    border_color: tuple[float, float, float, float] = (0, 0, 0, 0),
    **others: Any,
) -> moderngl.Sampler:
    """The axes in `clamp` stop at the edge, those in `repeat` repeat, and any others have the border."""
    if filter[0] not in (moderngl.NEAREST, moderngl.LINEAR):
        image.build_mipmaps()
    sampler: moderngl.Sampler = image.ctx.sampler(texture=image, filter=filter, **others)
    sampler.border_color = border_color
    for axis in repeat + clamp:
        setattr(sampler, f"repeat_{axis}", axis not in clamp)
    return sampler


@functools.cache
def texture(ctx: moderngl.Context, name: str, **sampling: Any) -> moderngl.Sampler:
    """Load textures/NAME.png. Any files NAME.1.png, NAME.2.png and so on replace its mipmaps."""
    size, texels = read_image(name)
    image = ctx.texture(size, 4, texels)
    sampler = make_sampler(image, **sampling)
    for path in (HERE / "textures").glob(f"{name}.*.png"):
        image.write(read_image(path.stem)[1], level=int(path.suffixes[0][1:]))
    return sampler


@functools.cache
def volume(ctx: moderngl.Context, name: str, depth: int, **sampling: Any) -> moderngl.Sampler:
    """Load a 3D texture, whose slices stand on top of each other in the file."""
    (width, height), texels = read_image(name)
    return make_sampler(ctx.texture3d((width, height // depth, depth), 4, texels), **sampling)


@functools.cache
def cube_map(ctx: moderngl.Context, name: str, **sampling: Any) -> moderngl.Sampler:
    """Load a cube map. From the bottom up, the file has the faces +x, -x, +y, -y, +z and -z."""
    (side, _), texels = read_image(name)
    return make_sampler(ctx.texture_cube((side, side), 4, texels), **sampling)
