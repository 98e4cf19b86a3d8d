#!/usr/bin/env python
"""Time old-style scenes on this library, on PyOpenGL 3 and 4, and on a function that does nothing. Prints Markdown."""

from __future__ import annotations

import argparse
import platform
import sys
from collections.abc import Iterable
from pathlib import Path
from statistics import geometric_mean

import stamps
from bench import first_frames
from bench.calls import SAMPLES
from bench.catalogue import CROWDS, SCENES
from bench.chart import chart
from bench.measures import Bench
from bench.processes import WorkerError, c_program, implementations

import immediate
from immediate.core.device.software import ask_for_a_spare_thread

PARTS = ("cpu", "rasterised", "calls", "c", "counts", "growth", "objects", "shaders", "bulk", "memory", "start")
FASTEST_PEER = "PyOpenGL 4"


def print_row(*cells: object) -> None:
    print(
        "| " + " | ".join(f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in cells) + " |", flush=True
    )


def print_head(title: str, *columns: str) -> None:
    print(f"\n### {title}\n")
    print_row(*columns)
    print("|---" * len(columns) + "|")


def print_summary(rows: dict[str, dict[str, float]]) -> None:
    names = next(iter(rows.values()))
    for measure, summary in (("geometric mean", geometric_mean), ("at worst", min)):
        ratios = (summary(row[name] / row["immediate"] for row in rows.values()) for name in names)
        print_row(f"Time beside ours, {measure}", *ratios)


def speed(bench: Bench, scenes: Iterable[str], rasterises: bool) -> dict[str, float]:
    """Print a table, and return how many times as fast as the fastest peer each scene is."""
    rows: dict[str, dict[str, float]] = {}
    for scene in scenes:
        times = rows[scene] = bench.milliseconds(scene, rasterises)
        if len(rows) == 1:
            print_head(f"{'Rasterised' if rasterises else 'CPU side'}: milliseconds a frame", "Scene", *times)
        print_row(f"`{scene}`", *times.values())
    print_summary(rows)
    return {scene: row[FASTEST_PEER] / row["immediate"] for scene, row in rows.items() if FASTEST_PEER in row}


def calls(bench: Bench, rasterises: bool) -> None:
    rows: dict[str, dict[str, float]] = {}
    for sample, times in bench.nanoseconds((line for lines in SAMPLES.values() for line in lines), rasterises):
        if not rows:
            print_head("State commands and queries: nanoseconds", "Sample", *times)
        rows[sample] = times
        print_row(f"`{sample}`", *map(round, times.values()))
    print_summary(rows)


def from_c(bench: Bench, can_idle: bool) -> None:
    if program := c_program():
        print_head("A C program: milliseconds a frame", "Measure", "immediate", "The driver's old OpenGL", "Ratio")
        for rasterises in (False, True) if can_idle else (True,):
            times = bench.c_milliseconds(program, rasterises)
            print_row("Rasterised" if rasterises else "CPU side", times[True], times[False], times[False] / times[True])


def objects(bench: Bench, rasterises: bool) -> None:
    print_head("Making, using and deleting objects", "Kind", "Count", "Seconds", "Times as long for ten times as many")
    for kind, count in CROWDS.items():
        few, many = bench.crowd_seconds(kind, count, rasterises)
        print_row(kind.replace("_", " "), f"{count:,}", f"{few:.3f}", many / few)


def shaders(bench: Bench) -> None:
    if sys.platform == "linux" and FASTEST_PEER in bench.implementations:
        print_head("With no shader cache", "Measure", "immediate", "Beside", "Ratio")
        for row in first_frames.ratios(bench, FASTEST_PEER):
            print_row(*row)


def counts(bench: Bench, scenes: Iterable[str]) -> None:
    print_head("What a frame sends", "Scene", "Draws", "Draw calls", "Flushes", "Vertices", "Bytes uploaded")
    for scene in scenes:
        sent = bench.counts(scene)
        figures = (f"{sent[name]:,}" for name in ("draw_calls", "flushes", "vertices", "bytes_uploaded"))
        print_row(f"`{scene}`", SCENES[scene].__doc__, *figures)


def growth(bench: Bench, scenes: list[str], rasterises: bool) -> None:
    for scene in scenes:
        ratios = bench.growth(scene, rasterises)
        if scene == scenes[0]:
            print_head("Times as long for ten times the scene", "Scene", *ratios)
        print_row(f"`{scene}`", *ratios.values())


def others(bench: Bench, parts: list[str], rasterises: bool) -> None:
    print_head("Other measures", "Measure", "Figure")
    if "bulk" in parts:
        names = ("bulk", "voxels", "cached_voxels", "surface", "cached_surface")
        times = bench.own_milliseconds(names, rasterises)
        print_row("`glVertices` with three more arrays", f"{1000 / times['bulk']:.0f} million vertices a second")
        for name in ("voxels", "surface"):
            print_row(
                f"`{name}` under `@immediate.cached`", f"{times[name] / times[f'cached_{name}']:.0f} times as fast"
            )
    if "memory" in parts and sys.platform == "linux":
        print_row("Memory gained over 10,000 frames", f"{bench.megabytes_gained(10_000):.1f} MB")
        print_row("Memory for 10 million vertices, above an empty frame", f"{bench.megabytes_above_empty(10):.0f} MB")
    if "start" in parts:
        starts = bench.start_up()
        for step, measure in enumerate(("Import, canvas and first frame", "The same, and reading it back")):
            print_row(measure, ", ".join(f"{name} {times[step]:.0f} ms" for name, times in starts.items()))


def run(options: argparse.Namespace) -> None:
    if quick := stamps.quick_extensions():
        raise WorkerError(f"{quick[0]} was built without optimisation; run `python tools/dev.py build` first")
    ask_for_a_spare_thread()  # The peers inherit it, and so get the same driver.
    bench, scenes, parts = Bench(implementations(), options.rounds, options.window), options.scenes, options.only
    renderer, path = bench.renderer(True), "compiled" if immediate.COMPILED else "interpreted"
    print(f"{renderer}; Python {platform.python_version()} on {platform.machine()}; {path}")
    can_idle = bench.renderer(False) != renderer
    if not can_idle:
        print("\nOnly Mesa can leave out rasterisation, so every figure includes it.")
    ratios = {}
    if "cpu" in parts and can_idle:
        ratios["CPU side"] = speed(bench, scenes, False)
    if "rasterised" in parts:
        ratios["Rasterised"] = speed(bench, scenes, True)
    if options.chart:
        if not ratios or not all(ratios.values()):
            raise WorkerError(f"there is no chart without the times of {FASTEST_PEER}")
        options.chart.write_text(chart(ratios, renderer), encoding="utf-8")
    if "calls" in parts:
        calls(bench, not can_idle)
    if "c" in parts:
        from_c(bench, can_idle)
    if "counts" in parts:
        counts(bench, scenes)
    if "growth" in parts:
        growth(bench, scenes, not can_idle)
    if "objects" in parts:
        objects(bench, not can_idle)
    if "shaders" in parts:
        shaders(bench)
    if set(parts) & {"bulk", "memory", "start"}:
        others(bench, parts, not can_idle)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenes", nargs="*", metavar="SCENE", help=f"some of: {', '.join(SCENES)} (default: all)")
    parser.add_argument("--only", action="append", choices=PARTS, help="take only this measure; may be repeated")
    parser.add_argument("--rounds", type=int, default=15, help="turns that each implementation gets (default: 15)")
    parser.add_argument("--window", action="store_true", help="draw in glfw windows, where there is no EGL")
    parser.add_argument("--chart", type=Path, metavar="out.svg", help="also draw the speeds")
    options = parser.parse_args()
    if unknown := [scene for scene in options.scenes if scene not in SCENES]:
        parser.error(f"there is no scene {unknown[0]!r}")
    if options.rounds < 1:
        parser.error("--rounds must be at least 1")
    if options.chart and not options.chart.parent.is_dir():
        parser.error(f"there is no folder {options.chart.parent}")
    options.scenes, options.only = options.scenes or list(SCENES), options.only or list(PARTS)
    try:
        run(options)
    except WorkerError as error:
        print(f"benchmark: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
