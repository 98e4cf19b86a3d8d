"""The methods of Qt 5's QGLWidget and QGLContext that call old OpenGL from C++, written again on `immediate.gl`."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterator
from types import ModuleType
from typing import Any

from immediate import gl, glu
from immediate.canvas.hosted import flush_current
from immediate.errors import no_canvas
from immediate.plain_pixels import tightly_packed, without_pixel_buffers
from immediate.toolkits.patching import Function, before, wrap_methods
from immediate.toolkits.qt import contexts
from immediate.toolkits.qt.bindings import sibling

_INVERTED_Y, _MIPMAP, _PREMULTIPLIED, _LINEAR = 1, 2, 4, 8  # QGLContext.BindOption


@contextlib.contextmanager
def _state_kept(groups: int) -> Iterator[None]:
    """Also have images read as rows of bytes with no gaps."""
    gl.glPushAttrib(groups)
    try:
        with without_pixel_buffers(), tightly_packed():
            yield
    finally:
        gl.glPopAttrib()


def _pixels(image: Any, inverted: bool, premultiplied: bool = False) -> tuple[int, int, bytes]:
    """Return the width, the height and RGBA bytes."""
    format = image.Format_RGBA8888_Premultiplied if premultiplied else image.Format_RGBA8888
    image = image.convertToFormat(format).mirrored(False, inverted)
    bits = image.constBits()
    data = bits.asstring(image.sizeInBytes()) if hasattr(bits, "asstring") else bytes(bits)
    return image.width(), image.height(), data


class _Methods:
    def __init__(self, gui: Any) -> None:
        self._gui = gui

    def color(self, real: Function, widget: Any, color: Any) -> None:
        gl.glColor4f(*self._gui.QColor(color).getRgbF())

    def clear_color(self, real: Function, widget: Any, color: Any) -> None:
        gl.glClearColor(*self._gui.QColor(color).getRgbF())

    def _text_image(self, text: str, font: Any, ratio: float) -> tuple[Any, int, int]:
        """Return text in the current colour, and its lower left corner in pixels from the start of the baseline."""
        gui = self._gui
        box = gui.QFontMetrics(font).boundingRect(text).adjusted(-2, -2, 2, 2)
        image = gui.QImage(math.ceil(box.width() * ratio), math.ceil(box.height() * ratio), gui.QImage.Format_ARGB32)
        image.setDevicePixelRatio(ratio)
        image.fill(0)
        painter = gui.QPainter(image)
        painter.setFont(font)
        painter.setPen(gui.QColor.fromRgbF(*(min(max(float(c), 0), 1) for c in gl.glGetFloatv(gl.GL_CURRENT_COLOR))))
        painter.drawText(-box.left(), -box.top(), text)
        painter.end()
        return image, round(box.left() * ratio), round(-box.top() * ratio) - image.height()

    def render_text(self, real: Function, widget: Any, *arguments: Any, font: Any = None) -> None:
        """Take x and y in the widget, or a point of the scene; then the text, and perhaps the font."""
        count = 2 if isinstance(arguments[2], str) else 3
        text, font = arguments[count], (*arguments, font)[count + 1] or self._gui.QFont()
        ratio = widget.devicePixelRatioF()
        if count == 2:
            x, y, depth = arguments[0] * ratio, (widget.height() - arguments[1]) * ratio, 0.0
        else:
            x, y, depth = glu.gluProject(*arguments[:3])
        image, left, bottom = self._text_image(text, font, ratio)
        width, height, data = _pixels(image, inverted=True)
        program = int(gl.glGetIntegerv(gl.GL_CURRENT_PROGRAM))
        with _state_kept(gl.GL_ALL_ATTRIB_BITS):
            gl.glUseProgram(0)
            gl.glDisable(gl.GL_FRAGMENT_PROGRAM_ARB)
            for switch in (gl.GL_FOG, gl.GL_STENCIL_TEST, *([gl.GL_DEPTH_TEST] if count == 2 else [])):
                gl.glDisable(switch)
            for unit in range(int(gl.glGetIntegerv(gl.GL_MAX_TEXTURE_UNITS))):
                gl.glActiveTexture(gl.GL_TEXTURE0 + unit)
                for target in (gl.GL_TEXTURE_1D, gl.GL_TEXTURE_2D, gl.GL_TEXTURE_3D, gl.GL_TEXTURE_CUBE_MAP):
                    gl.glDisable(target)
            gl.glEnable(gl.GL_BLEND)
            gl.glBlendFunc(gl.GL_SRC_ALPHA, gl.GL_ONE_MINUS_SRC_ALPHA)
            gl.glEnable(gl.GL_ALPHA_TEST)
            gl.glAlphaFunc(gl.GL_GREATER, 0)
            gl.glPixelZoom(1, 1)
            gl.glWindowPos3d(round(x) + left, round(y) + bottom, depth)
            gl.glDrawPixels(width, height, gl.GL_RGBA, gl.GL_UNSIGNED_BYTE, data)
            gl.glUseProgram(program)

    def _image_textures(self) -> dict[object, int]:
        if (canvas := contexts.current(self._gui)) is None:
            raise no_canvas()
        return canvas.image_textures

    def bind_texture(
        self,
        real: Function,
        owner: Any,
        image: Any,
        target: int = gl.GL_TEXTURE_2D,
        format: int = gl.GL_RGBA,
        options: Any = _INVERTED_Y | _MIPMAP | _LINEAR,
    ) -> int:
        """Take a QImage, a QPixmap or a file's name. As in Qt, the same image gives the same texture."""
        textures, options = self._image_textures(), int(options)
        key = (image if isinstance(image, str) else (type(image), image.cacheKey()), target, format, options)
        if gl.glIsTexture(textures.get(key, 0)):
            gl.glBindTexture(target, textures[key])
            return textures[key]
        image = image.toImage() if isinstance(image, self._gui.QPixmap) else self._gui.QImage(image)
        if image.isNull():
            return 0
        name = textures[key] = int(gl.glGenTextures(1))
        gl.glBindTexture(target, name)
        width, height, data = _pixels(image, bool(options & _INVERTED_Y), bool(options & _PREMULTIPLIED))
        with _state_kept(0):
            gl.glTexImage2D(target, 0, format, width, height, 0, gl.GL_RGBA, gl.GL_UNSIGNED_BYTE, data)
        near = far = gl.GL_LINEAR if options & _LINEAR else gl.GL_NEAREST
        if options & _MIPMAP and target == gl.GL_TEXTURE_2D:
            gl.glGenerateMipmap(target)
            far = gl.GL_LINEAR_MIPMAP_LINEAR if options & _LINEAR else gl.GL_NEAREST_MIPMAP_NEAREST
        gl.glTexParameteri(target, gl.GL_TEXTURE_MAG_FILTER, near)
        gl.glTexParameteri(target, gl.GL_TEXTURE_MIN_FILTER, far)
        return name

    def delete_texture(self, real: Function, owner: Any, name: int) -> None:
        textures = self._image_textures()
        for key in [key for key, each in textures.items() if each == name]:
            gl.glDeleteTextures([textures.pop(key)])

    def draw_texture(
        self, real: Function, owner: Any, place: Any, name: int, textureTarget: int = gl.GL_TEXTURE_2D
    ) -> None:
        """Fill a rectangle, or draw a texel to a unit from a point."""
        with _state_kept(gl.GL_TEXTURE_BIT | gl.GL_ENABLE_BIT | gl.GL_CURRENT_BIT):
            gl.glEnable(textureTarget)
            gl.glBindTexture(textureTarget, name)
            sides = (gl.GL_TEXTURE_WIDTH, gl.GL_TEXTURE_HEIGHT)
            texels = [int(gl.glGetTexLevelParameteriv(textureTarget, 0, side)) for side in sides]
            width, height = (place.width(), place.height()) if hasattr(place, "width") else texels
            s, t = (1, 1) if textureTarget == gl.GL_TEXTURE_2D else texels
            gl.glBegin(gl.GL_QUADS)
            for across, down in ((0, 0), (1, 0), (1, 1), (0, 1)):
                gl.glTexCoord2f(across * s, (1 - down) * t)
                gl.glVertex2f(place.x() + across * width, place.y() + down * height)
            gl.glEnd()


def hook(module: ModuleType) -> None:
    for name in ("QGLWidget", "QGLContext", "QGLPixelBuffer"):
        if kind := getattr(module, name, None):
            methods = _Methods(sibling(kind, "QtGui"))
            wrap_methods(kind, "qglColor", methods.color)
            wrap_methods(kind, "qglClearColor", methods.clear_color)
            wrap_methods(kind, "renderText", methods.render_text)
            wrap_methods(kind, "bindTexture", methods.bind_texture)
            wrap_methods(kind, "deleteTexture", methods.delete_texture)
            wrap_methods(kind, "drawTexture", methods.draw_texture)
            wrap_methods(kind, "grabFrameBuffer", before(flush_current))
