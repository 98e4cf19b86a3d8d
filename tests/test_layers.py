import ast
from pathlib import Path

import immediate

LAYERS = """
    generated version errors importing extensions memory binding glsl core gl caching
    canvas glu glut pyopengl toolkits run testing explain export diff check cli __init__ __main__
""".split()
PACKAGE = Path(immediate.__file__).parent


def imports():
    for path in PACKAGE.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                layer = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
                yield from ((layer, (prefix + alias.name).split(".")) for alias in node.names)


def test_imports_run_down_the_layers():
    inner = [(layer, parts[1]) for layer, parts in imports() if parts[0] == "immediate"]
    assert len(inner) > 100
    assert [(layer, other) for layer, other in inner if LAYERS.index(other) > LAYERS.index(layer)] == []


def test_only_the_canvases_know_of_the_libraries_that_make_contexts():
    assert {layer for layer, parts in imports() if parts[0] in ("moderngl", "glfw")} == {"canvas"}


def test_only_a_users_program_imports_pyopengl():
    """Even the reference side of `immediate diff` waits for that, since the first import fixes PyOpenGL's flags."""
    assert not [layer for layer, parts in imports() if parts[0] == "OpenGL"]
