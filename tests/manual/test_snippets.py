"""Every fenced block of the manual is run, or checked where it cannot be."""

import ast
import inspect
import re

import pytest
import yaml
from manual import givens
from manual.pages import PAGES, ROOT, blocks, blocks_in, prose
from manual.shell import Shell

import immediate
from immediate.inputs import input_file

PRELUDE = "import immediate\n" + "".join(f"from immediate.{name} import *\n" for name in ("gl", "glu", "glut"))
NEEDS_A_PROCESS = re.compile(r"import OpenGL|^from OpenGL|install\(\)|__main__", re.MULTILINE)


def each(*languages):
    return pytest.mark.parametrize("block", blocks_in(*languages), ids=str)


@pytest.fixture
def shell(block, tmp_path, request):
    return Shell(tmp_path, block.page, lambda: request.getfixturevalue("display"))


def assert_shown(shown, printed, figures_vary=False):
    """A line of `...` stands for any lines."""
    pattern = re.escape(shown).replace(re.escape("...\n"), r"(?:.*\n)*")
    if figures_vary:
        pattern = re.sub(r"\d(?:[\d,]|\\\.\d)*", r"[\\d,.]+", pattern)
    assert re.fullmatch(pattern, printed), f"the page shows:\n{shown}\nbut the output is:\n{printed}"


def check_signature(text):
    name, parameters = re.fullmatch(r"immediate\.(\w+)(\(.*\))\n", text, re.DOTALL).groups()
    shown = {}
    exec(f"def function{parameters}: ...", shown)
    plain = [
        [(each.name, each.kind, each.default) for each in inspect.signature(function).parameters.values()]
        for function in (shown["function"], getattr(immediate, name))
    ]
    assert plain[0] == plain[1]


def namespace_for(tree, request):
    """A whole program, which imports immediate, gets nothing. A fragment gets a canvas and the names that it lacks."""
    namespace = {"__name__": "snippet"}
    if not re.search(r"^(import|from) immediate", ast.unparse(tree), re.MULTILINE):
        exec(PRELUDE, namespace)
        namespace["canvas"] = immediate.headless(64, 64)
        names = [node for node in ast.walk(tree) if isinstance(node, ast.Name)]
        lacking = {node.id for node in names} - {node.id for node in names if isinstance(node.ctx, ast.Store)}
        namespace |= {name: givens.NAMES[name](request) for name in sorted(lacking & givens.NAMES.keys())}
    return namespace


def run_python(block, shell, request, monkeypatch):
    if "immediate.window(" in block.text:
        request.getfixturevalue("display")
        swap = immediate.Window.swap
        monkeypatch.setattr(immediate.Window, "swap", lambda self: (swap(self), setattr(self, "should_close", True)))
    if '"llvmpipe"' in block.text and "llvmpipe" not in str(immediate.devices()):
        pytest.skip("it chooses llvmpipe")
    monkeypatch.chdir(shell.folder)
    tree = ast.parse("\n" * block.line + block.text)
    namespace = namespace_for(tree, request)
    exec(compile(tree, block.page, "exec"), namespace)
    for test in (value for name, value in namespace.items() if name.startswith("test_")):
        test(*map(request.getfixturevalue, inspect.signature(test).parameters))


@each("python")
def test_python_runs(block, shell, request, monkeypatch):
    commands = "".join(other.text for other in blocks(block.page) if other.language in ("sh", "console"))
    if block.file and ("pytest" if block.file.startswith("test_") else block.file) in commands:
        ast.parse(block.text)  # The page's commands run it.
    elif re.fullmatch(r"immediate\.\w+\((\w+, )*[a-z]\w*[,)=][^()]*\)\n", block.text):
        check_signature(block.text)
    elif quote := re.match(r"# In (examples/\S+):\n", block.text):
        assert block.text[quote.end() :] in (ROOT / quote[1]).read_text(encoding="utf-8")
    elif block.text.startswith("@command"):
        quoted, chapters = block.text.removesuffix("    ...\n"), (ROOT / "immediate/core/commands").glob("*.py")
        assert any(quoted in path.read_text(encoding="utf-8") for path in chapters)
    elif NEEDS_A_PROCESS.search(block.text):
        (shell.folder / "snippet.py").write_text(block.text, encoding="utf-8")
        shell.run("python -W error snippet.py")
    else:
        run_python(block, shell, request, monkeypatch)


@each("text")
def test_a_file_of_input_has_actions(block):
    assert block.file and input_file.read(block.text.encode())


@each("c")
def test_c_compiles(block, shell):
    """A block that includes no header is the body of a function."""
    whole = block.text if "#include" in block.text else f"#include <GL/glut.h>\nvoid draw(void) {{\n{block.text}}}\n"
    (shell.folder / "snippet.c").write_text(whole, encoding="utf-8")
    shell.try_script("cc -fsyntax-only -Wall -Werror snippet.c")


@each("sh")
def test_commands_work(block, shell):
    shell.try_script(block.text)


@each("console")
def test_a_session_prints_what_the_page_shows(block, shell):
    assert block.text.startswith("$ ")
    for session in re.split(r"^\$ ", block.text, flags=re.MULTILINE)[1:]:
        line, shown = session.split("\n", 1)
        printed = shell.run(line, status=None)
        if timed := line.startswith("immediate diff"):  # Either side may be the faster.
            shown, printed = (re.sub(r"(?m)(on immediate): .*$", r"\1", text) for text in (shown, printed))
        assert_shown(shown, printed, figures_vary=timed)


@each("")
def test_output_is_what_the_library_gives(block, shell, canvas, request):
    produce = givens.OUTPUTS.get(block.text.split()[0])
    assert produce, "give the block a language, or add what prints it to OUTPUTS in tests/manual/givens.py"
    assert_shown(block.text, produce(request), figures_vary=True)


@each("yaml")
def test_a_workflow_parses_and_its_commands_work(block, shell):
    (job,) = yaml.safe_load(block.text)["jobs"].values()
    assert all(("run" in step) != ("uses" in step) for step in job["steps"])
    shell.run("pytest --update-pictures")  # A checkout has its snapshots.
    for step in job["steps"]:
        shell.try_script(step.get("run", ""))
        if version := step.get("with", {}).get("python-version"):
            assert f'Python :: {version}"' in (ROOT / "pyproject.toml").read_text(encoding="utf-8")


@each("dockerfile")
def test_a_dockerfile_parses_and_its_commands_work(block, shell):
    instructions = shell.dockerfile()
    assert instructions[0][0] == "FROM"
    for name, rest in instructions[1:]:
        assert name in ("RUN", "ENV", "WORKDIR", "ENTRYPOINT")
        shell.try_script(rest * (name == "RUN"))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page_opens_with_an_example(page):
    first = blocks(page)[0]
    before = page.read_text(encoding="utf-8").splitlines()[: first.line - 1]
    assert first.language in ("python", "c", "sh", "console", "text", "dockerfile")
    assert not any(line.startswith("##") for line in before) and len(" ".join(before).split()) < 100


def test_no_block_is_passed_over():
    tried = blocks_in("python", "c", "text", "sh", "console", "", "yaml", "dockerfile")
    assert [str(block) for page in PAGES for block in blocks(page) if block not in tried] == []
    assert [page.name for page in PAGES if re.search(r"```|~~~", prose(page))] == []


def test_packages_that_are_named_in_prose_exist(tmp_path):
    lines = [line for page in PAGES for line in re.findall(r"`(apt install [^`]*)`", prose(page))]
    assert len(lines) > 3
    Shell(tmp_path, PAGES[0], None).try_script("\n".join(lines))


@pytest.mark.parametrize(
    "line",
    [
        "apt install libegl",
        'pip install ".[plots]"',
        "pip install immediate",
        "python tools/dev.py tests",
        ".venv/bin/pytest tests/nowhere",
        "immediate frobnicate",
        "cc examples/absent.c",
        "make",
    ],
)
def test_a_wrong_command_fails(tmp_path, line):
    with pytest.raises(AssertionError):
        Shell(tmp_path, PAGES[0], None).try_script(line)
