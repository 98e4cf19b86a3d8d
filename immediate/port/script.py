"""Write all the files of a project."""

from __future__ import annotations

import ast
import textwrap
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from immediate.generated import constants as gl
from immediate.port.functions import Use, define
from immediate.port.literals import WIDTH, docstring, string, wrapped
from immediate.port.loops import Loops
from immediate.port.objects import objects_of
from immediate.port.parts import parts_of
from immediate.port.sequence import FrameWriter
from immediate.port.steps import Step, uses_depth, uses_stencil

_TEMPLATES = Path(__file__).parent / "project"
_REQUIREMENTS = "glfw>=2.8\nmoderngl>=5.12,<6\nnumpy\npillow>=10\npyglm>=2.8\n"


class Frame(NamedTuple):
    program: str
    number: int
    size: tuple[int, int]
    samples: int
    steps: list[Step]
    frame_functions: set[str]
    lacks: Sequence[str]


def _names_in(node: ast.AST) -> set[str]:
    return {each.id for each in ast.walk(node) if isinstance(each, ast.Name)}


def _trimmed(module: str, wanted: Iterable[str]) -> tuple[str, list[str]]:
    """Return a template with only the functions that are wanted and what those need, and the names of the former."""
    text = (_TEMPLATES / f"{module}.py").read_text("utf-8")
    nodes, lines = ast.parse(text).body, text.splitlines(keepends=True)
    functions = {node.name: node for node in nodes if isinstance(node, ast.FunctionDef)}
    offered = sorted(functions.keys() & set(wanted))
    used = set(offered)
    for node in reversed(nodes):  # Each uses only what stands before it.
        if isinstance(node, ast.FunctionDef) and node.name not in used:
            first = node.decorator_list[0].lineno if node.decorator_list else node.lineno
            del lines[first - 3 : node.end_lineno]
        elif isinstance(node, ast.Import | ast.ImportFrom) and not used & {
            alias.asname or alias.name for alias in node.names
        }:
            del lines[node.lineno - 1]
        else:
            used |= _names_in(node)
    return "".join(lines), offered


def _heading(frame: Frame) -> str:
    lines = [f"Frame {frame.number} of {frame.program}, in moderngl.", ""]
    lines += [
        "    python main.py                        show it",
        "    python main.py --screenshot out.png   save it, with no display",
    ]
    lines += ["", "Not carried over:"]
    for lack in frame.lacks:
        lines += textwrap.wrap(lack, WIDTH - 10, initial_indent="- ", subsequent_indent="  ")
    return docstring(lines)


def _module(heading: str, code: str, constants: Sequence[str] = (), imports: Sequence[str] = ()) -> str:
    """Put before some code the libraries and enums that it uses."""
    used = _names_in(ast.parse("\n".join([*constants, code])))
    libraries = ["import moderngl"] * ("moderngl" in used) + ["from pyglm import glm"] * ("glm" in used)
    enums = [f"{name} = {getattr(gl, name):#06x}" for name in sorted(used) if name.startswith("GL_")]
    head = "\n\n".join("\n".join(block) for block in ([heading], libraries, imports, constants, enums) if block)
    return head + "\n" * (1 + bool(code) + code.startswith("def")) + code


def _importing(module: str, names: Iterable[str]) -> list[str]:
    return [f"from {module} import {', '.join(found)}"] if (found := sorted(names)) else []


def write_project(frame: Frame) -> dict[str, bytes]:
    """Return the contents of each file, by its path in the folder."""
    steps = list(objects_of(parts_of(frame.steps, frame.frame_functions), frame.frame_functions))
    stencilled, loops = uses_stencil(frame.steps), Loops()
    writer = FrameWriter(steps, frame.size, uses_depth(frame.steps), stencilled)
    functions = define([line for line in writer.lines if isinstance(line, Use)])
    lines = ["def draw_frame(ctx):", *["    add_stencil(ctx.fbo)"] * stencilled, *loops.lines(writer.lines)]
    start = f"viewer.run(draw_frame, SIZE, {string(frame.program)}{f', samples={frame.samples}' * bool(frame.samples)})"
    code = "\n\n\n".join([*functions, "\n".join(lines), f'if __name__ == "__main__":\n{wrapped(start, 4)}\n'])

    files = {"viewer.py": (_TEMPLATES / "viewer.py").read_text("utf-8"), "requirements.txt": _REQUIREMENTS}
    used, values = _names_in(ast.parse(code)), {"SIZE": str(frame.size), **writer.cameras.constants}
    constants, imports = [wrapped(f"{name} = {text}") for name, text in values.items()], ["import viewer"]
    if tables := loops.tables():
        shared = _names_in(ast.parse(tables)) & values.keys()
        heading = '"""What differs between the objects that main.py draws in its loops."""'
        files["placements.py"] = _module(heading, tables, imports=_importing("cameras", shared))
        imports.insert(0, "import placements")
        if shared:
            files["cameras.py"] = _module('"""The size of the picture, and the cameras."""', "", constants)
            constants, imports = [], imports + _importing("cameras", used & values.keys())
    for module in "assets", "raw_gl":
        text, names = _trimmed(module, used)
        files |= {f"{module}.py": text} if names else {}
        imports += _importing(module, names)
    imports.sort(key=lambda line: (line.startswith("from"), line))
    files["main.py"] = _module(_heading(frame), code, constants, imports)
    return {name: text.encode() for name, text in files.items()} | writer.files.contents
