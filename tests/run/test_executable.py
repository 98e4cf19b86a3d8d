"""Which programs are executables, which are refused, and what one inherits."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

from immediate.errors import Refusal
from immediate.run import executable
from immediate.run.program import find_program
from immediate.vendor import setup

MACHINE_CODE = Path("/bin/sh").read_bytes()


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        ("game", MACHINE_CODE, True),
        ("game", b"#!/bin/sh\nglxgears\n", True),
        ("game", b"#!/usr/bin/perl\nprint 1;\n", True),
        ("game", b"#!/usr/bin/env python3\nprint(1)\n", False),
        ("game", b"#!/usr/bin/python2 -u\nprint 1\n", False),
        ("game", b"#!/usr/bin/env -S uv run\nimport OpenGL\n", False),
        ("game", b"#!/bin/sh\n'''exec' python \"$0\"\n' '''\nimport OpenGL\n", False),
        ("game", b"print(1)\n", False),
        ("game.py", b"#!/bin/bash\nprint(1)\n", False),
    ],
    ids=range(9),
)
def test_what_python_can_run_is_not_an_executable(name, content, expected, tmp_path):
    (tmp_path / name).write_bytes(content)
    assert executable.is_executable(str(tmp_path / name)) == expected


def test_a_program_here_wins_over_one_on_path_but_a_mere_folder_does_not(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("true").touch()
    Path("sh").mkdir()
    assert executable.locate("true") == "true"
    assert executable.locate("sh").endswith("bin/sh")


def test_a_python_script_on_path_gets_the_stand_in(command):
    source = "#!/usr/bin/env python3\nfrom OpenGL.GL import glBegin\nimport immediate.gl, sys\n"
    (command.folder / command.write(source + "print('OpenGL.plugins' in sys.modules)", "bin/game")).chmod(0o755)
    assert command.run("game", PATH=str(command.folder / "bin")).stdout == "False\n"


@pytest.mark.parametrize(
    ("content", "mode", "expected"),
    [
        (None, 0, "No such file here or on PATH"),
        (MACHINE_CODE, 0o644, "chmod [+]x game"),
        (b"#!/bin/sh\n", 0o644, "chmod [+]x game"),
        (MACHINE_CODE[:4] + b"\1" + MACHINE_CODE[5:], 0o755, "is a 32-bit .* use a 64-bit"),
        (MACHINE_CODE[:18] + b"\x08\0" + MACHINE_CODE[20:], 0o755, "is a 64-bit MIPS program"),
        (MACHINE_CODE[:5], 0o755, "cut short"),
        (MACHINE_CODE, 0o4755, "setuid.*run the copy"),
    ],
    ids=["missing", "mode", "script's mode", "32 bits", "processor", "short", "setuid"],
)
def test_an_executable_that_cannot_work_is_refused(content, mode, expected, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    if content:
        Path("game").write_bytes(content)
        Path("game").chmod(mode)
    with pytest.raises(Refusal, match=expected):
        find_program("game", [], module=False)


def test_a_missing_part_of_the_vendor_library_gets_one_line(command):
    done = command.run("true", IMMEDIATE_VENDOR="0")
    assert (done.returncode, len(done.stderr.splitlines())) == (2, 1)
    assert "unset IMMEDIATE_VENDOR" in done.stderr


def test_an_executable_needs_a_shared_libpython(built, monkeypatch):
    monkeypatch.setattr(setup, "_libpython", lambda: None)
    with pytest.raises(Refusal, match="apt install libpython"):
        find_program("true", [], module=False)


@pytest.mark.parametrize("options", [[], ["--screenshot=out.png"]])
def test_a_missing_interpreter_gets_one_line(options, built, command):
    (command.folder / command.write("#!/bin/absent\n", "game")).chmod(0o755)
    done = command.run(*options, "game")
    assert (done.returncode, len(done.stderr.splitlines())) == (2, 1)
    assert "its interpreter is missing" in done.stderr


@pytest.mark.parametrize("options", [[], ["--frames=1"]])
def test_an_executable_keeps_its_arguments_streams_signals_and_exit_code(options, built):
    lines = 'echo $$ "$1"; cat >&2; grep -E "Sig(Ign|Blk)" /proc/self/status; exit 9'

    def run(*launcher):
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        with subprocess.Popen([*launcher, "sh", "-c", lines, "sh", "--stats"], text=True, **pipes) as process:
            out, errors = process.communicate("typed")
        number, _, rest = out.partition(" ")
        return int(number) == process.pid or bool(options), rest, errors, process.returncode

    assert run(sys.executable, "-m", "immediate", "run", *options) == run()


def test_a_launcher_that_overwrites_the_library_path_is_still_translated(built, script, command, display):
    done = command.run(script(f"export LD_LIBRARY_PATH=/nowhere\n{built('counter')} 1"))
    assert (done.returncode, done.stderr) == (0, "")
    assert re.match(r"\d\.\d .*immediate", done.stdout)
