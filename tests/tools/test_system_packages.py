import subprocess

import pytest
import system_packages as system

ABSENT = system.Need(lambda: False, "libabsent1", "absent", "absent")
PRESENT = system.Need(lambda: True, "libpresent1", "present", "present")


@pytest.fixture
def machine(monkeypatch):
    def pretend(user, *programs):
        commands = []
        monkeypatch.setattr(system.os, "geteuid", lambda: user)
        monkeypatch.setattr(system.shutil, "which", lambda name: name in programs)
        monkeypatch.setattr(subprocess, "run", lambda c, **_: commands.append(c) or subprocess.CompletedProcess(c, 0))
        return commands

    return pretend


def test_root_with_apt_says_so_and_installs_only_what_is_missing(machine, capsys):
    commands = machine(0, "apt-get")
    system.ensure([PRESENT, ABSENT], [])
    assert capsys.readouterr().out == "Installing system packages with apt-get: libabsent1\n"
    assert commands[-1][-1] == "libabsent1" and "libpresent1" not in commands[-1]


@pytest.mark.parametrize(
    ("manager", "line"), [("apt-get", "apt-get install libabsent1"), ("dnf", "dnf install absent")]
)
def test_without_the_rights_the_line_to_run_is_printed(machine, manager, line):
    commands = machine(1000, manager)
    with pytest.raises(SystemExit, match=f"sudo {line}$"):
        system.ensure([ABSENT], [])
    assert commands == []


def test_a_missing_optional_package_does_not_stop_the_task(machine, capsys):
    machine(1000, "apt-get")
    system.ensure([PRESENT], [ABSENT])
    assert "sudo apt-get install libabsent1" in capsys.readouterr().out
