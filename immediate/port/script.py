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
            first = min(each.lineno for each in (node, *node.decorator_list))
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


def write_project(frame: Frame) -> dict[str, bytes]:
    """Return the contents of each file, by its path in the folder."""
    steps = list(objects_of(parts_of(frame.steps, frame.frame_functions), frame.frame_functions))
    stencilled, loops = uses_stencil(frame.steps), Loops()
    writer = FrameWriter(steps, frame.size, uses_depth(frame.steps), stencilled)
    functions = define([line for line in writer.lines if isinstance(line, Use)])
    lines = ["def draw_frame(ctx):", *["    add_stencil(ctx.fbo)"] * stencilled, *loops.lines(writer.lines)]
    start = f"viewer.run(draw_frame, SIZE, {string(frame.program)}{f', samples={frame.samples}' * bool(frame.samples)})"
    code = "\n\n\n".join([*functions, "\n".join(lines), f'if __name__ == "__main__":\n{wrapped(start, 4)}'])

    constants = [
        wrapped(f"{name} = {text}") for name, text in {"SIZE": str(frame.size), **writer.cameras.constants}.items()
    ]
    used = _names_in(ast.parse("\n".join([*constants, code])))
    enums = [f"{name} = {getattr(gl, name):#06x}" for name in sorted(used) if name.startswith("GL_")]
    libraries = ["import moderngl"] * ("moderngl" in used) + ["from pyglm import glm"] * ("glm" in used)
    files = {"viewer.py": (_TEMPLATES / "viewer.py").read_text("utf-8"), "requirements.txt": _REQUIREMENTS}
    imports = ["import placements"] * bool(loops.tables) + ["import viewer"]
    if loops.tables:
        files["placements.py"] = loops.module()
    for module in "assets", "raw_gl":
        text, names = _trimmed(module, used)
        if names:
            files[f"{module}.py"] = text
            imports.append(f"from {module} import {', '.join(names)}")
    head = ["\n".join(block) for block in ([_heading(frame)], libraries, imports, constants, enums) if block]
    files["main.py"] = "\n\n".join(head) + f"\n\n\n{code}\n"
    return {name: text.encode() for name, text in files.items()} | writer.files.contents
