"""The measurements. Whatever is compared takes turns, so that a busy moment slows all alike."""

from __future__ import annotations

import tempfile
from collections.abc import Hashable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import numpy as np
from oracle import wrong_pixels

from bench.processes import Process, WorkerError, start_c_program, start_worker

Key = TypeVar("Key", bound=Hashable)


@dataclass
class Bench:
    implementations: list[str]
    rounds: int
    window: bool

    def start(self, implementation: str = "immediate", rasterises: bool = True) -> Process:
        return start_worker(implementation, rasterises, self.window)

    def renderer(self, rasterises: bool) -> str:
        with self.start(rasterises=rasterises) as process:
            return str(process.ask("renderer"))

    @contextmanager
    def _drawing(self, jobs: Mapping[Key, tuple[str, str, int]], rasterises: bool) -> Iterator[dict[Key, Process]]:
        """Each job is an implementation, a scene and a size."""
        with ExitStack() as stack:
            processes = {key: stack.enter_context(self.start(job[0], rasterises)) for key, job in jobs.items()}
            for key, process in processes.items():
                process.ask("choose", *jobs[key][1:])
            yield processes

    def _best(self, processes: Mapping[Key, Process]) -> dict[Key, float]:
        rounds = [[process.ask("burst") for process in processes.values()] for _ in range(self.rounds)]
        return dict(zip(processes, (1000 * np.min(rounds, axis=0)).tolist(), strict=True))

    def milliseconds(self, scene: str, rasterises: bool) -> dict[str, float]:
        """Time a frame on each implementation. If it is rasterised, also see that they draw the same."""
        names = [name for name in self.implementations if name != "limit" or not rasterises]
        with self._drawing({name: (name, scene, 1) for name in names}, rasterises) as processes:
            best = self._best(processes)
            if rasterises and len(names) > 1:
                _compare(scene, processes[names[0]], processes[names[1]])
        return best

    def own_milliseconds(self, scenes: Iterable[str], rasterises: bool) -> dict[str, float]:
        """Time this library alone."""
        with self._drawing({scene: ("immediate", scene, 1) for scene in scenes}, rasterises) as processes:
            return self._best(processes)

    def nanoseconds(self, samples: Iterable[str], rasterises: bool) -> Iterator[tuple[str, dict[str, float]]]:
        """Time each sample of a call on each implementation."""
        names = [name for name in self.implementations if name != "limit"]
        with ExitStack() as stack:
            processes = [stack.enter_context(self.start(name, rasterises)) for name in names]
            for sample in samples:
                rounds = [[process.ask("call", sample) for process in processes] for _ in range(self.rounds)]
                yield sample, dict(zip(names, (1e9 * np.min(rounds, axis=0)).tolist(), strict=True))

    def counts(self, scene: str) -> dict[str, int]:
        with self.start() as process:
            process.ask("choose", scene, 1)
            process.ask("frames", 3)
            return dict(process.ask("counts"))

    def start_up(self) -> dict[str, list[float]]:
        """Return the milliseconds from before the imports until a first frame is drawn, and until it is read."""
        times: dict[str, list[list[float]]] = {name: [] for name in self.implementations if name != "limit"}
        for _ in range(self.rounds):
            for name, seconds in times.items():
                with self.start(name) as process:
                    seconds.append(process.ask("first_frame"))
        return {name: (1000 * np.min(seconds, axis=0)).tolist() for name, seconds in times.items()}

    def growth(self, scene: str, rasterises: bool) -> dict[str, float]:
        """Return how many times as long ten times the scene takes, here and for the limit."""
        names = [name for name in self.implementations if name in ("immediate", "limit")]
        jobs = {(name, size): (name, scene, size) for name in names for size in (1, 10)}
        with self._drawing(jobs, rasterises) as processes:
            best = self._best(processes)
        return {name: best[name, 10] / best[name, 1] for name in names}

    def crowd_seconds(self, scene: str, count: int, rasterises: bool) -> list[float]:
        """Time making, using and deleting some objects, and ten times as many. Each run has a new process."""

        def seconds(size: int) -> float:
            with self.start(rasterises=rasterises) as process:
                for each in (1, size):  # The first compiles the shaders.
                    process.ask("choose", scene, each)
                    taken = float(process.ask("once"))
                return taken

        return list(
            np.min([[seconds(count), seconds(10 * count)] for _ in range(min(self.rounds, 3))], axis=0).tolist()
        )

    def c_milliseconds(self, program: Path, rasterises: bool) -> dict[bool, float]:
        """Time a frame of the C program, by whether this library translates it."""
        with start_c_program(program, True, rasterises) as ours, start_c_program(program, False, rasterises) as theirs:
            return self._best({True: ours, False: theirs})

    def megabytes_gained(self, frames: int) -> float:
        with self.start() as process:
            process.ask("choose", "changing", 1)
            process.ask("frames", 2000)  # Until the caches are full.
            before = process.ask("megabytes")["now"]
            process.ask("frames", frames)
            return float(process.ask("megabytes")["now"] - before)

    def megabytes_above_empty(self, millions: int) -> float:
        with self.start() as process:
            process.ask("choose", "flood", 0)
            process.ask("frames", 1)
            empty = process.ask("megabytes")["now"]
            process.ask("choose", "flood", millions)
            process.ask("frames", 1)
            return float(process.ask("megabytes")["peak"] - empty)


def _compare(scene: str, *processes: Process) -> None:
    with tempfile.TemporaryDirectory() as folder:
        paths = [str(Path(folder, f"{number}.npy")) for number in range(len(processes))]
        for process, path in zip(processes, paths, strict=True):
            process.ask("save_picture", path)
        ours, theirs = map(np.load, paths)
    drawn, wrong = int(theirs.any(axis=2).sum()), wrong_pixels(ours, theirs, reach=1, level=8)
    if not drawn or wrong > drawn / 100:
        raise WorkerError(f"the pictures of {scene} differ in {wrong} pixels of the {drawn} that are drawn")
