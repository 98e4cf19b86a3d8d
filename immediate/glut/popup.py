"""An open pop-up menu: how it looks, and how it follows the pointer. It is drawn over its window's picture."""

from __future__ import annotations

import math
from dataclasses import replace

from immediate import gl
from immediate.canvas.panes import Pane
from immediate.core.device.target import Visual
from immediate.glut import constants as glut
from immediate.glut.fonts import glutBitmapHeight, glutBitmapLength, glutBitmapString
from immediate.glut.session import Menu, MenuEntry, Window, session

_MARGIN, _ARROW, _BORDER = 8, 12, 1
_FRAME, _PAPER, _INK = (0.25, 0.25, 0.25), (0.92, 0.92, 0.92), (0.0, 0.0, 0.0)
_CHOSEN_PAPER, _CHOSEN_INK = (0.15, 0.35, 0.7), (1.0, 1.0, 1.0)


class MenuPanel:
    """One level of a menu. It stays inside the window, in several columns if it is too long for one."""

    def __init__(self, menu: Menu, root: Pane, left: int, top: int, else_right: int) -> None:
        self.menu = menu
        self.entries = [replace(entry) for entry in menu.entries]  # A timer may change the menu while it is open.
        self.chosen: int | None = None
        self._labels = [entry.label.encode("latin-1", "replace") for entry in self.entries]
        self._cell_height = int(glutBitmapHeight(menu.font))
        self._cell_width = max(glutBitmapLength(menu.font, label) for label in self._labels) + 2 * _MARGIN + _ARROW
        room_across, room_down = root.size
        self._rows = max(1, min(len(self.entries), (room_down - 2 * _BORDER) // self._cell_height))
        columns = math.ceil(len(self.entries) / self._rows)
        self._cell_width = max(1, min(self._cell_width, (room_across - 2 * _BORDER) // columns))
        width, height = columns * self._cell_width + 2 * _BORDER, self._rows * self._cell_height + 2 * _BORDER
        self.pane = Pane(root.screen, root, (width, height), Visual(depth=False, stencil=False, alpha=False))
        if left + width > room_across:
            left = else_right - width if else_right >= width else room_across - width
        self.pane.x, self.pane.y = max(left, 0), max(min(top, room_down - height), 0)
        self.draw()

    def _cell(self, place: int) -> tuple[int, int]:
        column, row = divmod(place, self._rows)
        return _BORDER + column * self._cell_width, _BORDER + row * self._cell_height

    def covers(self, x: int, y: int) -> bool:
        return 0 <= x - self.pane.x < self.pane.size[0] and 0 <= y - self.pane.y < self.pane.size[1]

    def place_at(self, x: int, y: int) -> int | None:
        column = (x - self.pane.x - _BORDER) // self._cell_width
        row = (y - self.pane.y - _BORDER) // self._cell_height
        place = column * self._rows + row
        return place if 0 <= row < self._rows and 0 <= place < len(self.entries) else None

    def open_beside(self, place: int, menu: Menu) -> MenuPanel:
        left, top = self._cell(place)
        left, top = self.pane.x + left, self.pane.y + top - _BORDER
        return MenuPanel(menu, self.pane.screen.root, left + self._cell_width, top, left)

    def draw(self) -> None:
        self.pane.make_current()
        width, height = self.pane.size
        gl.glLoadIdentity()
        gl.glOrtho(0, width, height, 0, -1, 1)
        gl.glColor3fv(_FRAME)
        gl.glRectf(0, 0, width, height)
        gl.glColor3fv(_PAPER)
        gl.glRectf(_BORDER, _BORDER, width - _BORDER, height - _BORDER)
        for place, entry in enumerate(self.entries):
            left, top = self._cell(place)
            right, middle = left + self._cell_width, top + self._cell_height / 2
            paper, ink = (_CHOSEN_PAPER, _CHOSEN_INK) if place == self.chosen else (_PAPER, _INK)
            gl.glColor3fv(paper)
            gl.glRectf(left, top, right, top + self._cell_height)
            gl.glColor3fv(ink)
            gl.glWindowPos2i(left + _MARGIN, height - top - self._cell_height * 3 // 4)
            glutBitmapString(self.menu.font, self._labels[place])
            if entry.submenu:
                gl.glBegin(gl.GL_TRIANGLES)
                for across, down in ((_ARROW, -4), (_ARROW, 4), (_ARROW - 6, 0)):
                    gl.glVertex2f(right - across, middle + down)
                gl.glEnd()
        self.pane.swap()


class Popup:
    """Places are in pixels of the top-level window."""

    def __init__(self, window: Window, menu: Menu, x: int, y: int) -> None:
        self.window = window
        self._screen = window.pane.screen
        self._opened_at = (x, y)
        self.armed = False  # Whether a release chooses. The one that ends the opening click does not.
        self._panels = [MenuPanel(menu, self._screen.root, x + 1, y + 1, x)]
        session.choose(window)
        self._announce(glut.GLUT_MENU_IN_USE, x, y)

    def _announce(self, status: int, x: int, y: int) -> None:
        left, top = self.window.pane.origin
        if callback := session.callbacks.get("menu state"):
            session.call(callback, status)
        if callback := session.callbacks.get("menu status"):
            session.call(callback, status, x - left, y - top)

    def _close_from(self, level: int) -> None:
        while len(self._panels) > level:
            self._panels.pop().pane.close()
            self._screen.note_change()

    def _level_at(self, x: int, y: int) -> int | None:
        return next((level for level, panel in reversed(list(enumerate(self._panels))) if panel.covers(x, y)), None)

    def covers(self, x: int, y: int) -> bool:
        return self._level_at(x, y) is not None

    def point(self, x: int, y: int) -> None:
        """Mark the entry under the pointer, and open its submenu."""
        self.armed |= math.dist((x, y), self._opened_at) > 3
        level = self._level_at(x, y)
        place = None if level is None else self._panels[level].place_at(x, y)
        level = len(self._panels) - 1 if level is None else level
        panel = self._panels[level]
        if place == panel.chosen:
            return
        earlier = session.window
        with self._screen.one_frame():
            self._close_from(level + 1)
            panel.chosen = place
            panel.draw()
            submenu = None if place is None else session.menus.get(panel.entries[place].submenu)
            if place is not None and submenu and submenu.entries:
                self._panels.append(panel.open_beside(place, submenu))
        session.choose(earlier)

    def entry_at(self, x: int, y: int) -> tuple[Menu, MenuEntry] | None:
        level = self._level_at(x, y)
        if level is None or (place := self._panels[level].place_at(x, y)) is None:
            return None
        return self._panels[level].menu, self._panels[level].entries[place]

    def close(self, x: int, y: int, choice: tuple[Menu, MenuEntry] | None = None) -> None:
        with self._screen.one_frame():
            self._close_from(0)
        session.choose(self.window)
        self._announce(glut.GLUT_MENU_NOT_IN_USE, x, y)
        if choice and choice[0].callback and self.window.alive:
            session.menu = choice[0]
            session.call(choice[0].callback, choice[1].value)
