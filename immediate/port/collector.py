"""Follow one canvas through a frame, and note its clears and draws in the terms of the new project."""

from __future__ import annotations

import functools
import hashlib
from collections.abc import Hashable, Iterator
from typing import NamedTuple

import numpy as np

from immediate.canvas.attached import Attached
from immediate.canvas.base import Canvas
from immediate.canvas.owned import OwnedCanvas
from immediate.core.device.draws import Draw
from immediate.core.device.target import Visual
from immediate.core.device.vertices import Vertices
from immediate.core.draw.causes import Cause
from immediate.core.objects.framebuffers import Framebuffer
from immediate.core.objects.textures import Texture
from immediate.core.state.context import Context
from immediate.core.state.table import VARIABLES, offsets
from immediate.generated import constants as gl
from immediate.port import settings
from immediate.port.images import RECTANGLE, Image, image_look, images_of, pasted
from immediate.port.looks import Look, look_of, scissor_of
from immediate.port.owners import Owner, Owners
from immediate.port.primitives import column_of, primitives_of
from immediate.port.shaders import Unportable
from immediate.port.steps import Clear, Patch, Sheet, Sheets, Step, Target, add_clear
from immediate.port.textures import Map, Maps
from immediate.run.gathering import Gatherer, Piece
from immediate.run.watching import Sight

_PLACING = (gl.GL_MODELVIEW_MATRIX, gl.GL_MODELVIEW_STACK_DEPTH, *Gatherer.ignored)
_IN_LOOKS = np.setdiff1d(offsets(VARIABLES.values()), offsets(VARIABLES[key] for key in _PLACING))
_BUFFERS = (
    (gl.GL_DEPTH_ATTACHMENT, gl.GL_FRAMEBUFFER_ATTACHMENT_DEPTH_SIZE),
    (gl.GL_STENCIL_ATTACHMENT, gl.GL_FRAMEBUFFER_ATTACHMENT_STENCIL_SIZE),
    (gl.GL_COLOR_ATTACHMENT0, gl.GL_FRAMEBUFFER_ATTACHMENT_ALPHA_SIZE),
)


class _Label(NamedTuple):
    """Bitmaps that follow each other, and are yet to become a patch."""

    key: Hashable
    sight: Sight
    owner: Owner
    bitmaps: list[Image]
    sheet: Sheet


class Collector(Gatherer):
    """All share `sheets`."""

    def __init__(self, canvas: Canvas, context: Context, sheets: Sheets, host: Canvas | None) -> None:
        super().__init__(context)
        self.canvas = canvas
        self.lacks: set[str] = set()
        self.frame_functions = {""}  # Those that clear the picture.
        self.inherits = False  # The frame is drawn over an earlier one.
        self.has_drawn = False
        self._sheets = sheets
        # An attached canvas draws in the native context of the one before it, if the program made that.
        in_host = isinstance(canvas, Attached) and host is not None and not isinstance(host, OwnedCanvas)
        self._space = host if in_host else canvas
        self.picture: Target = (self._space, 0)  # What the canvas draws into when it has no framebuffer object bound.
        self._owners, self._maps = Owners(context), Maps(context, self.lacks)
        self._looks: dict[Hashable, Look] = {}
        self._equal_looks: dict[Look, Look] = {}
        self._label: _Label | None = None

    def _target(self, framebuffer: Framebuffer) -> Target:
        if framebuffer.name:
            return self.canvas, framebuffer.name
        if isinstance(self.canvas, Attached):
            self.picture = (self._space, self.canvas._host.fbo.glo)
        return self.picture

    def _new_sheet(self, size: tuple[int, int], storage: int) -> Sheet:
        describe = functools.partial(self.context.backend.framebuffer.describe, gl.GL_DRAW_FRAMEBUFFER)
        depth, stencil, alpha = (bool(describe(*buffer)) for buffer in _BUFFERS)
        padded, samples = self.context.state.integer("padded"), self.context.state.integer(gl.GL_SAMPLES)
        return Sheet(size, Visual(samples, True, depth, stencil, alpha and not padded), storage)

    def _here(self) -> Sheet:
        """Return the sheet of the framebuffer in use."""
        framebuffer, size, storage = self.context.draw_framebuffer, self.canvas.size, 0
        if framebuffer.name:
            point = gl.GL_COLOR_ATTACHMENT0
            image = framebuffer.image_at(point) or framebuffer.image_at(gl.GL_DEPTH_ATTACHMENT)
            holder = framebuffer.attachments[point].holder if point in framebuffer.attachments else None
            size, storage = image.size[:2] if image else size, holder.storage if isinstance(holder, Texture) else 0
        sheet = self._sheets.pop(target := self._target(framebuffer), None)
        if not sheet or sheet.size != size or (framebuffer.name and sheet.storage != storage):
            if sheet:
                self._sheets.by_storage[sheet.storage].remove(sheet)
            sheet = self._new_sheet(size, storage)
            self._sheets.by_storage[storage].add(sheet)
        self._sheets[target] = sheet
        return sheet

    def _steps(self) -> list[Step]:
        self._end_label()
        return self._here().steps

    def whereabouts(self, cause: Cause) -> object:
        return self._owners.present(cause)

    def look(self) -> None:
        assert self.sight
        maps = self._maps.current()
        self._owner, self._current_maps = self._owners.present(self.sight.cause), tuple(maps)
        for map, storage in maps.items():
            for sheet in self._sheets.by_storage.get(storage, ()):
                sheet.copies.append(map.picture)
        self._matrices = self.context.modelview.levels()
        self._state = hashlib.sha1(self.context.state.array[_IN_LOOKS], usedforsecurity=False).digest()

    def _patches(self, piece: Piece, maps: tuple[Map, ...], visual: Visual) -> Iterator[Patch]:
        program = piece.pipeline.program
        own = program and (
            program.executable,
            piece.sight.uniforms,
            *(bytes(each.data) for each in piece.pipeline.blocks[-2:] if each),
        )
        for primitives in primitives_of(piece, piece.pipeline.texturing.units, self.lacks):
            if (key := (self._state, visual, primitives.traits, maps, own)) not in self._looks:
                look = look_of(piece.sight, piece.pipeline, visual, primitives.traits, maps, self.lacks)
                self._looks[key] = self._equal_looks.setdefault(look, look)
            columns = {input.name: column_of(piece, primitives, input) for input in self._looks[key].inputs}
            yield Patch(self._looks[key], self._owner, self._matrices, columns)

    def _image(self, image: Image, sight: Sight, owner: Owner, sheet: Sheet) -> Patch:
        look = image_look(sight, sheet.visual, sheet.size, self._maps.pictures.of_levels([image.texels]), image.kind)
        columns = {"position": RECTANGLE} | (
            {"color": np.tile(np.array(image.color, np.float32), (6, 1))} if image.color else {}
        )
        owner = owner._replace(list=0, shape=owner.shape or image.kind)
        look = self._equal_looks.setdefault(look, look)
        return Patch(look, owner, image.matrix[None], columns)

    def _end_label(self) -> None:
        label, self._label = self._label, None
        if label and (image := pasted(label.bitmaps, label.sheet.size)):
            label.sheet.steps.append(self._image(image, label.sight, label.owner, label.sheet))

    def _take_images(self, piece: Piece) -> None:
        is_text = piece.pipeline.image == gl.GL_ALPHA
        if is_text and self.context.draw_framebuffer.name:
            raise Unportable("canvas.text while a framebuffer object is bound")
        if piece.pipeline.image not in (gl.GL_BITMAP, gl.GL_COLOR, gl.GL_ALPHA):
            is_sum = piece.pipeline.image == gl.GL_ACCUM
            raise Unportable("the accumulation buffer" if is_sum else "a rectangle of depths or stencil values")
        if not is_text and (piece.pipeline.program or self._current_maps):
            self.lacks.add("the textures and shaders that were applied to bitmaps or pixel rectangles")
        sight = piece.sight.of_text() if is_text else piece.sight
        for image in images_of(self.context, piece):
            if is_text and np.subtract(image.end, image.start)[0] != image.texels.shape[1]:
                raise Unportable("canvas.text that is magnified")
            key = (self._state, self.context.draw_framebuffer, self._owner.calls, image.color, image.depth, image.kind)
            if not image.color:
                self._steps().append(self._image(image, piece.sight, self._owner, self._here()))
            elif self._label and self._label.key == key:
                self._label.bitmaps.append(image)
            else:
                self._end_label()
                self._label = _Label(key, sight, self._owner, [image], self._here())

    def take(self, piece: Piece) -> None:
        if self.context.draw_framebuffer.name:
            self._maps.pictures.forget()
        if piece.pipeline.render_state.discards or not len(piece.corners):
            return
        self.has_drawn = True
        try:
            with np.errstate(all="ignore"):
                if piece.pipeline.image:
                    self._take_images(piece)
                else:
                    self._steps().extend(self._patches(piece, self._current_maps, self._here().visual))
        except Unportable as lack:
            self.lacks.add(f"what is drawn with {lack} ({self._owner.line})")

    def drawn(self, vertices: Vertices, draws: list[Draw]) -> None:
        self.inherits |= not (self.looking or self.context.draw_framebuffer.name)
        super().drawn(vertices, draws)

    def filled(self, mask: int, plainly: bool) -> None:
        self._maps.pictures.forget()
        if not plainly:
            self.lacks |= {"a clear by glClearBuffer"} if self.looking else set()
            return
        wiped = self.wiped(mask, plainly)
        if wiped and not self.context.draw_framebuffer.name:
            self.inherits = False
        if not (self.looking or wiped):
            return
        sight = Sight(self.context, self.context.state.causes.caller())
        self.frame_functions.add(self._owners.present(sight.cause).function)
        deep = mask & gl.GL_DEPTH_BUFFER_BIT and sight[gl.GL_DEPTH_WRITEMASK]
        clear = Clear(
            tuple(sight.numbers(gl.GL_COLOR_CLEAR_VALUE).tolist()) if mask & gl.GL_COLOR_BUFFER_BIT else None,
            float(sight.numbers(gl.GL_DEPTH_CLEAR_VALUE)[0]) if deep else None,
            sight[gl.GL_STENCIL_CLEAR_VALUE]
            if mask & gl.GL_STENCIL_BUFFER_BIT and self._here().visual.stencil
            else None,
            settings.color_mask(sight),
            sight[gl.GL_STENCIL_WRITEMASK] & 0xFF,
            scissor_of(sight),
        )
        add_clear(self._steps(), clear)

    def blitted(self, mask: int, corners: tuple[int, ...]) -> None:
        """A copy of the whole picture, as from a multisampled framebuffer, hands on the steps that made it."""
        self._maps.pictures.forget()
        if not self.looking:
            return
        self._end_label()
        source, sheet = self._sheets.get(self._target(self.context.read_framebuffer)), self._here()
        whole = corners == (0, 0, *sheet.size) * 2 and not self.context.state.integer(gl.GL_SCISSOR_TEST)
        if source and source is not sheet and source.size == sheet.size and whole and mask & gl.GL_COLOR_BUFFER_BIT:
            sheet.steps, source.blitted = source.steps[:], True
            sheet.visual = sheet.visual._replace(samples=source.visual.samples)
            self.inherits &= bool(self.context.draw_framebuffer.name)
        else:
            self.lacks.add("a blit of less than the whole picture")

    def modern_ran(self, painted: bool) -> None:
        self._maps.pictures.forget()
        if painted and self.looking:
            self.lacks.add("what moderngl draws in canvas.modern(); copy that code into the port")

    def closing(self) -> None:
        super().closing()
        self._end_label()
