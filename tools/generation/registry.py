"""Read from the Khronos registry (gl.xml) the commands and constants of some versions and extensions."""

from __future__ import annotations

import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

REGISTRY = Path("/usr/share/khronos-api/gl.xml")


class Declared(NamedTuple):
    """A parameter of a command."""

    name: str
    type: str  # For a pointer, what it points to.
    pointer: bool
    length: str  # Of what it points to: a number, or a formula.


class Khronos:
    def __init__(self, path: Path = REGISTRY) -> None:
        self._root = ElementTree.parse(path).getroot()
        self._commands = {entry.findtext("proto/name", ""): entry for entry in self._root.findall("commands/command")}

    def required(self, tag: str, newest: float, extensions: Iterable[str] = ()) -> dict[str, str]:
        """Return each "enum" or "command" of OpenGL 1.0 to `newest` and of the extensions, with what brought it."""
        versions = [
            f for f in self._root.iter("feature") if f.get("api") == "gl" and float(f.attrib["number"]) <= newest
        ]
        named = {extension.attrib["name"]: extension for extension in self._root.iter("extension")}
        origins: dict[str, str] = {}
        for source in (*versions, *(named[name] for name in extensions)):
            for part in (part for part in source.findall("require") if part.get("api") in (None, "gl")):
                for item in part.findall(tag):
                    origins.setdefault(item.attrib["name"], source.get("number") or source.attrib["name"][3:])
        return origins

    def embedded_commands(self, newest: float) -> set[str]:
        """Return the commands of OpenGL ES 2.0 to `newest`."""
        versions = self._root.findall("feature[@api='gles2']")
        wanted = (version for version in versions if float(version.attrib["number"]) <= newest)
        return {item.attrib["name"] for version in wanted for item in version.findall("require/command")}

    def commands(self) -> list[str]:
        return list(self._commands)

    def declarations(self, name: str) -> list[ElementTree.Element]:
        """Return a command's prototype and its parameters."""
        return [part for part in self._commands[name] if part.tag in ("proto", "param")]

    def has(self, name: str) -> bool:
        return name in self._commands

    def declared(self, name: str) -> list[Declared]:
        return [
            Declared(
                each.findtext("name", ""),
                each.findtext("ptype", ""),
                "*" in "".join(each.itertext()),
                each.get("len", ""),
            )
            for each in self._commands[name].findall("param")
        ]

    def removed(self, tag: str) -> set[str]:
        """Return each "enum" or "command" that the core profile dropped, or that only the other profile gained."""
        parts = [part for version in self._root.findall("feature[@api='gl']") for part in version]
        parts += self._root.findall("extensions/extension[@name='GL_ARB_imaging']/require")
        old = (part for part in parts if part.tag == "remove" or part.get("profile") == "compatibility")
        return {item.attrib["name"] for part in old for item in part.findall(tag)}

    def parameters(self, names: Iterable[str]) -> dict[str, list[str]]:
        return {name: [each.findtext("name", "") for each in self._commands[name].findall("param")] for name in names}

    def values(self, names: Iterable[str]) -> dict[str, str]:
        enums = (enum for enum in self._root.findall("enums/enum") if enum.get("api") in (None, "gl"))
        values = {enum.attrib["name"]: enum.attrib["value"] for enum in enums}
        return {name: values[name] for name in names}

    def adopted_as(self, name: str) -> str:
        """Return the name that OpenGL gave an extension's command."""
        if name == "glGetAttachedObjectsARB":  # The registry does not link these two.
            return "glGetAttachedShaders"
        alias = self._commands[name].find("alias")
        return re.sub("(ARB|EXT|SGI)$", "", name) if alias is None else alias.attrib["name"]
