import ast
import functools
import graphlib
import subprocess
import sys
from pathlib import Path

import pytest

import immediate

# From the bottom up. A module belongs to the longest name that it starts with. `generated` and `binding` each have
# parts on both sides of the core, and the parts that are compiled with it count as the core.
LAYERS = [
    "generated.constants generated.commands generated.facts generated.registry generated.opcodes version",
    "advice compiled_path ending errors importing keys memory valid_text vendor.setup",
    "outputs films picture_formats picture_sources markup",
    "binding.annotations binding.array_heads binding.arguments binding.numbers binding.c_types",
    "glsl core.formats",
    "core.device generated.driver_functions",
    "core binding generated",
    *"inputs gl plain_pixels caching canvas glu orbit texture_loading glut pyopengl vendor toolkits".split(),
    *"run capturing testing explain trace export port diff check strict cli".split(),
    "__init__ __main__",
]
HEIGHTS = {name: height for height, names in enumerate(LAYERS) for name in names.split()}
PACKAGE = Path(immediate.__file__).parent
FILES = {".".join(path.relative_to(PACKAGE).with_suffix("").parts): path for path in PACKAGE.rglob("*.py")}


def _imports():
    """Yield each module with each name that it imports, be that late or only for a type checker."""
    for module, path in FILES.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                yield from ((module, (prefix + alias.name).split(".")) for alias in node.names)


imports = functools.cache(lambda: list(_imports()))


def longest(parts, known):
    return next(name for end in range(len(parts), 0, -1) if (name := ".".join(parts[:end])) in known)


def test_imports_run_down_the_layers():
    inner = [(module, parts[1:]) for module, parts in imports() if parts[0] == "immediate"]
    assert len(inner) > 100
    upward = [
        (module, ".".join(parts))
        for module, parts in inner
        if HEIGHTS[longest(parts, HEIGHTS)] > HEIGHTS[longest(module.split("."), HEIGHTS)]
    ]
    assert upward == []


def test_no_modules_import_each_other():
    graph = {module.removesuffix(".__init__"): set() for module in FILES}
    for module, parts in imports():
        if parts[0] == "immediate":
            graph[module.removesuffix(".__init__")].add(longest(parts[1:], graph))
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(FILES)


def test_only_the_canvases_know_of_the_libraries_that_make_contexts():
    users = {module for module, parts in imports() if parts[0] in ("moderngl", "glfw")}
    assert {module.split(".")[0] for module in users if not module.startswith("port.project.")} == {"canvas"}


def test_only_a_users_program_imports_pyopengl():
    """Even the reference side of `immediate diff` waits for that, since the first import fixes PyOpenGL's flags."""
    assert not [module for module, parts in imports() if parts[0] == "OpenGL"]


@pytest.mark.parametrize("part", ["glu", "glsl.embedded", "glsl.translator", "glsl.assembly.writer"])
def test_importing_the_package_leaves_out_what_few_programs_need(part):
    code = f"import sys, immediate; print('immediate.{part}' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "False\n"
