"""Which calls and constants belong to old OpenGL, and what a core program uses in their place."""

from __future__ import annotations

import functools
import re

from immediate.generated.facts import REMOVED_COMMANDS, REMOVED_CONSTANTS

_BUFFERS = "draw from a vertex buffer"
_MATRICES = "compute matrices yourself, and pass them as uniforms"
_LIGHTING = "compute lighting in a shader"
_ATTRIBUTES = "use glVertexAttribPointer and glEnableVertexAttribArray"
_FOG = "compute fog in the fragment shader"
_TEXTURING = "sample and combine textures in a shader"
_DISCARD = "use `discard` in the fragment shader"
_CURVES = "evaluate curves and surfaces yourself, into a vertex buffer"
_IMAGES = "draw a textured quad"
_PIXELS = "convert the pixels yourself"
_CLIPPING = "write gl_ClipDistance in the vertex shader"
_ACCUMULATION = "blend into a floating-point framebuffer"
_STATE = "keep track of the state yourself"

# By the start of a name, after its prefix. The first that fits counts.
_COMMANDS = {
    r"\w*(Color(Sub)?Table|Convolution|Separable|Histogram|Minmax)": _PIXELS,
    r"\w*Pointer|(En|Dis)ableClientState|ClientActiveTexture|InterleavedArrays": _ATTRIBUTES,
    r"\w*List": "keep the geometry in a vertex buffer",
    r"\w*(Light|Material)|ShadeModel": _LIGHTING,
    r"\w*Matrix|LoadIdentity|Translate|Rotate|Scale|Ortho|Frustum": _MATRICES,
    r"Begin|End|Vertex|Rect|ArrayElement": _BUFFERS,
    r"(Secondary)?Color(\d|P|$)|Normal|(Multi)?TexCoord|FogCoord": "use a vertex attribute or a uniform",
    r"EdgeFlag": "draw the edges as lines",
    r"\w*Index": "use RGBA colours",
    r"Fog": _FOG,
    r"\w*Tex(Env|Gen)": _TEXTURING,
    r"AlphaFunc|\w*Stipple": _DISCARD,
    r"\w*Pixel(Map|Transfer)": _PIXELS,
    r"\w*Map|Eval": _CURVES,
    r"(Raster|Window)Pos|Bitmap|DrawPixels|PixelZoom": _IMAGES,
    r"CopyPixels": "use glBlitFramebuffer",
    r"\w*ClipPlane": _CLIPPING,
    r"\w*Accum": _ACCUMULATION,
    r"\w*Attrib": _STATE,
    r"\w*Name|SelectBuffer|RenderMode": "pick by drawing identifiers into a framebuffer, or by casting a ray",
    r"FeedbackBuffer|PassThrough": "use transform feedback",
    r"\w*Textures": "leave it out: the driver manages texture memory",
}
# The functions of GLU and GLUT that call removed ones.
_BUILT_ON_THEM = {
    r"glu(Perspective|Ortho2D|LookAt|PickMatrix)": _MATRICES,
    r"glu(Sphere|Cylinder|Disk|PartialDisk)|glut(Solid|Wire)\w+": "build the mesh yourself, in a vertex buffer",
    r"glu(Begin|End)(Curve|Surface|Trim)|gluNurbs(Curve|Surface)|gluPwlCurve": _CURVES,
    r"gluBuild\dDMipmap\w+": "use glGenerateMipmap",
    r"glut(Bitmap|Stroke)(Character|String)": "draw text from a texture of glyphs",
}
_CONSTANTS = {
    r"\w*(COLOR_(TABLE|MATRIX)|CONVOLUTION|SEPARABLE|HISTOGRAM|MINMAX)|REDUCE|(CONSTANT|REPLICATE)_BORDER": _PIXELS,
    r"QUAD|POLYGON$": "draw triangles",
    r"CLAMP$": "use GL_CLAMP_TO_EDGE",
    r"GENERATE_MIPMAP": "use glGenerateMipmap",
    r"COMPARE_R_": "use GL_COMPARE_REF_TO_TEXTURE",
    r"\w*(LUMINANCE|INTENSITY)|(COMPRESSED_)?ALPHA(\d|$|_INTEGER)|DEPTH_TEXTURE": "use GL_RED or GL_RG, and a swizzle",
    r"\w*LIGHT|\w*MATERIAL|NORMALIZE|RESCALE_NORMAL|SHADE_MODEL|COLOR_SUM|VERTEX_PROGRAM_TWO_SIDE": _LIGHTING,
    r"\w*(MATRIX|MODELVIEW|PROJECTION)": _MATRICES,
    r"FOG": _FOG,
    r"ALPHA_TEST|\w*STIPPLE": _DISCARD,
    r"TEXTURE_GEN|TEXTURE_ENV": _TEXTURING,
    r"MAP\d|AUTO_NORMAL": _CURVES,
    r"\w*CLIP_PLANE": _CLIPPING,
    r"ACCUM": _ACCUMULATION,
    r"POINT_(SMOOTH|SPRITE|SIZE|DISTANCE)": "size and shape points in shaders, with gl_PointSize and gl_PointCoord",
    r"\w*_ARRAY": _ATTRIBUTES,
    r"\w*_HINT": "leave it out",
    r"\w*_BITS$": "use glGetFramebufferAttachmentParameteriv",
    r"AUX": "use a framebuffer object",
    r"MAX_TEXTURE_(UNITS|COORDS)": "use GL_MAX_TEXTURE_IMAGE_UNITS",
    r"COLOR_INDEX|BITMAP$": _PIXELS,
    r"": _STATE,
}
_TARGET = re.compile(r"GL_TEXTURE_(\dD|CUBE_MAP|RECTANGLE)")
_SUFFIX = re.compile("_(ARB|EXT|SGIS)$")


def _first(families: dict[str, str], name: str) -> str | None:
    return next((advice for pattern, advice in families.items() if re.match(pattern, name)), None)


@functools.cache
def instead_of_function(name: str) -> str | None:
    """Return what replaces a function, if core removed it or those that it calls."""
    if name in REMOVED_COMMANDS:
        return _first(_COMMANDS, name.removeprefix("gl"))
    return _first(_BUILT_ON_THEM, name)


def instead_of_constant(name: str, function: str) -> str | None:
    """Return what replaces a constant, if core does not let a function take it."""
    name = _SUFFIX.sub("", name)
    if function in ("glEnable", "glDisable", "glIsEnabled") and _TARGET.fullmatch(name):
        return _TEXTURING  # The registry keeps these, because they are still targets.
    return _first(_CONSTANTS, name.removeprefix("GL_")) if name in REMOVED_CONSTANTS else None
