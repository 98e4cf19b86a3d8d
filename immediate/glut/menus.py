"""Building pop-up menus (GLUT 3, chapter 6)."""

from __future__ import annotations

from typing import Any

from immediate.glu.complaints import complain
from immediate.glu.parameters import naming
from immediate.glut.fonts import GLUT_BITMAP_HELVETICA_18
from immediate.glut.fonts.faces import BitmapFont
from immediate.glut.fonts.text import read_font
from immediate.glut.session import Callback, Menu, MenuEntry, function_or_none, session, text, whole


def _current(call: str) -> Menu:
    if session.menu is None:
        raise ValueError(f"{call}: there is no current menu; call glutCreateMenu first")
    return session.menu


def _numbered(call: str, number: int) -> Menu:
    if whole(call, number) not in session.menus:
        raise ValueError(f"{call}: there is no menu {number}")
    return session.menus[whole(call, number)]


def _replace(call: str, item: int, *entries: MenuEntry) -> None:
    present = _current(call).entries
    if 1 <= (place := whole(call, item)) <= len(present):
        present[place - 1 : place] = entries
    else:
        complain(call, f"the menu has no item {item}; its {len(present)} items count from 1")


def glutCreateMenu(func: Callback | None) -> int:
    """Make an empty menu, make it current, and return its number. func(value) is called for a chosen entry."""
    callback = function_or_none("glutCreateMenu", func)
    session.menus_made += 1
    session.menu = Menu(session.menus_made, callback, GLUT_BITMAP_HELVETICA_18)
    session.menus[session.menu.number] = session.menu
    return session.menu.number


def glutDestroyMenu(menu: int) -> None:
    """Destroy a menu, and take it off every button."""
    doomed, earlier = _numbered("glutDestroyMenu", menu), session.menu
    callback, doomed.on_destroy = doomed.on_destroy, None  # It may destroy the menu itself.
    try:
        if callback:
            session.menu = doomed
            session.call(callback)
    finally:
        if session.menus.get(doomed.number) is doomed:
            del session.menus[doomed.number]
        session.menu = earlier if earlier and session.menus.get(earlier.number) is earlier else None
        for window in session.windows.values():
            window.menus = {button: kept for button, kept in window.menus.items() if kept is not doomed}


def glutSetMenu(menu: int) -> None:
    """Make a menu current."""
    session.menu = _numbered("glutSetMenu", menu)


def glutGetMenu() -> int:
    """Return the current menu's number, or 0."""
    return session.menu.number if session.menu else 0


def glutAddMenuEntry(label: str | bytes, value: object) -> None:
    """Add an entry to the end of the current menu."""
    _current("glutAddMenuEntry").entries.append(MenuEntry(text("glutAddMenuEntry", label), value))


def glutAddSubMenu(label: str | bytes, subMenu: int) -> None:
    """Add an entry that opens another menu."""
    call = "glutAddSubMenu"
    _current(call).entries.append(MenuEntry(text(call, label), submenu=_numbered(call, subMenu).number))


def glutChangeToMenuEntry(item: int, label: str | bytes, value: object) -> None:
    """Replace an item of the current menu, counting from 1."""
    _replace("glutChangeToMenuEntry", item, MenuEntry(text("glutChangeToMenuEntry", label), value))


def glutChangeToSubMenu(item: int, label: str | bytes, value: int) -> None:
    """Replace an item of the current menu with one that opens the menu `value`."""
    call = "glutChangeToSubMenu"
    _replace(call, item, MenuEntry(text(call, label), submenu=_numbered(call, value).number))


def glutRemoveMenuItem(item: int) -> None:
    """Remove an item of the current menu, counting from 1."""
    _replace("glutRemoveMenuItem", item)


def glutAttachMenu(button: int) -> None:
    """Have a mouse button open the current menu in the current window."""
    if session.window is None:
        complain("glutAttachMenu", "the menu is not attached, as there is no current window")
    else:
        session.window.menus[whole("glutAttachMenu", button)] = _current("glutAttachMenu")


def glutDetachMenu(button: int) -> None:
    """Give a mouse button back to the mouse callback."""
    session.current("glutDetachMenu").menus.pop(whole("glutDetachMenu", button), None)


def glutSetMenuFont(menuID: int, font: Any) -> None:
    """Choose a menu's bitmap font."""
    menu = _numbered("glutSetMenuFont", menuID)
    with naming("glutSetMenuFont"):
        menu.font = read_font(font, BitmapFont) or menu.font


def glutMenuDestroyFunc(function: Callback | None) -> None:
    """Have function() called before the current menu is destroyed."""
    _current("glutMenuDestroyFunc").on_destroy = function_or_none("glutMenuDestroyFunc", function)


def glutSetMenuData(data: object) -> None:
    """Keep any object with the current menu."""
    _current("glutSetMenuData").data = data


def glutGetMenuData() -> object:
    """Return what glutSetMenuData stored."""
    return _current("glutGetMenuData").data
