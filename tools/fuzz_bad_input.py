#!/usr/bin/env python
"""Give every function of immediate.gl bad arguments, in a child process under caps on memory and time.

A call may be taken, or refused with a GL error or an exception that names it. Either way it must not crash, hang or
warn, what was drawn before must stay, and the canvas must draw correctly afterwards.
"""

from __future__ import annotations

import faulthandler
import importlib
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from fuzzing.seeds import Seeds, seed_parser
from mesa_settings import CORE_ONLY

import immediate

SPARE_BYTES = 3 << 29  # Of address space, beyond what a process has once it has drawn.
SECONDS = 30  # For one call and the checks after it.


class Finding(NamedTuple):
    seed: int
    fault: str
    call: str


def cap_memory() -> None:
    """Let this process grow by only so much, on Linux. Under AddressSanitizer, its own options do that."""
    if sys.platform == "linux" and "ASAN_OPTIONS" not in os.environ:
        import resource

        size = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize() + SPARE_BYTES
        resource.setrlimit(resource.RLIMIT_AS, (size, size))


def _child(module: str, seeds: range, depth: int, deadline: float) -> None:
    def announce(call: str) -> None:
        print("call", ascii(call)[1:-1], flush=True)
        faulthandler.dump_traceback_later(SECONDS, exit=True)

    faulthandler.enable()
    faults = importlib.import_module(f"fuzzing.bad_input.{module}").faults
    with immediate.headless(1, 1) as canvas:
        canvas.read()  # The driver starts its threads.
    cap_memory()
    for seed in seeds:
        if time.time() > deadline:
            break
        print("seed", seed, flush=True)
        for fault in faults(seed, depth, announce):
            print("fault", ascii(fault)[1:-1], flush=True)


class Fuzzer:
    """Runs the `faults(seed, depth, announce)` of a module in fuzzing/bad_input. Each child runs `prelude` first."""

    def __init__(self, module: str, depth: int, minutes: float = 1e6, prelude: str = "") -> None:
        self._module, self._depth, self._deadline, self._prelude = module, depth, time.time() + 60 * minutes, prelude
        self.calls = 0
        self.called: set[str] = set()

    def findings(self, seeds: range) -> Iterator[Finding]:
        """A child that dies is a finding too, and the next one starts from the next seed."""
        while seeds:
            start = (
                f"from fuzz_bad_input import _child; _child({self._module!r}, {seeds}, {self._depth}, {self._deadline})"
            )
            path = os.pathsep.join(filter(None, (str(Path(__file__).parent), os.environ.get("PYTHONPATH"))))
            command, settings = [sys.executable, "-c", f"{self._prelude}\n{start}"], os.environ | {"PYTHONPATH": path}
            seed, call = seeds.start, "before the first call"
            with subprocess.Popen(command, env=settings, stdout=subprocess.PIPE, text=True) as child:
                for line in child.stdout or ():
                    word, _, text = line.rstrip().partition(" ")
                    if word == "seed":
                        seed = int(text)
                    elif word == "call":
                        call, self.calls = text, self.calls + 1
                        self.called.add(call.partition("(")[0])
                    elif word == "fault":
                        yield Finding(seed, text, call)
            if not child.returncode:
                return
            yield Finding(seed, f"the process crashed or hung, and ended with code {child.returncode}", call)
            seeds = range(seed + 1, seeds.stop)


def main(trials: str = "trials", description: str | None = __doc__) -> int:
    parser = seed_parser(description, count=20)
    parser.add_argument("--depth", type=int, default=4, help="how many more trials a seed gives some families of them")
    parser.add_argument("--only", default="", help="a pattern that the names of the functions must hold")
    options = parser.parse_args()
    os.environ |= CORE_ONLY
    narrow = f"import re, fuzzing.bad_input.{trials} as t\n"
    narrow += f"t.FUNCTIONS = list(filter(re.compile({options.only!r}).search, t.FUNCTIONS))"
    fuzzer, failed = Fuzzer(trials, options.depth, options.minutes, narrow if options.only else ""), 0
    for finding in fuzzer.findings(Seeds(options).all):
        print(f"seed {finding.seed}: {finding.fault}\n    {finding.call}", flush=True)
        failed += 1
    print(f"{failed} of {fuzzer.calls} calls went wrong, in {len(fuzzer.called)} functions")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
