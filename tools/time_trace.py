#!/usr/bin/env python
"""Time `immediate trace` on frames of 10,000 draws, and their pages in Chromium. Prints the table of docs/trace.md."""

from __future__ import annotations

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Page, sync_playwright
from system_packages import find_browser

PROGRAM = """
from random import seed, uniform as r
from OpenGL.GL import *
from OpenGL.GLU import *
from OpenGL.GLUT import *
glutInitDisplayMode(GLUT_DOUBLE | GLUT_DEPTH); glutInitWindowSize(800, 600); glutCreateWindow("many"); seed(1)
glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT)
{start}
for i in range(10000):
    glColor3f(r(0, 1), r(0, 1), r(0, 1))
    {each}
glutSwapBuffers()
"""
SCENES = {
    "Flat tiles": ("glScalef(.02, .02, 1)", "x, y = i % 100 - 50, i // 100 - 50; glRectf(x, y, x + 1, y + 1)"),
    "Lit cubes, many of them hidden": (
        "for switch in GL_DEPTH_TEST, GL_LIGHTING, GL_LIGHT0, GL_COLOR_MATERIAL: glEnable(switch)\n"
        "glMatrixMode(GL_PROJECTION); gluPerspective(60, 4 / 3, 1, 100); glMatrixMode(GL_MODELVIEW)",
        "glLoadIdentity(); glTranslatef(r(-30, 30), r(-20, 20), r(-60, -20)); glRotatef(i, 1, 1, 0); glutSolidCube(1)",
    ),
    "Shaded triangles across the window": (
        "",
        "glBegin(GL_TRIANGLES); [(glColor3f(r(0, 1), 0, 1), glVertex2f(r(-1, 1), r(-1, 1))) for _ in 'abc']; glEnd()",
    ),
}
# Each has a share `t` from 0 to 1, which jumps about.
ACTIONS = (
    "list.scrollTop = t * list.scrollHeight; list.dispatchEvent(new Event('scroll'))",
    "slider.value = 1 + t * 10000; slider.dispatchEvent(new Event('input'))",
    "frame.dispatchEvent(new PointerEvent('pointerdown', {clientX: box.x + t * box.width, clientY: box.y + 150}))",
)
TIMER = """t => {{
    const [list, slider, frame] = ["draws", "slider", "frame"].map((id) => document.getElementById(id));
    const box = frame.getBoundingClientRect(), start = performance.now();
    {action};
    document.body.offsetHeight;  // Waits for the layout.
    return performance.now() - start;
}}"""


def _page_times(page: Page, path: Path) -> list[str]:
    start = time.perf_counter()
    page.goto(path.as_uri())
    page.wait_for_selector("body:not([aria-busy])")
    cells = [f"{time.perf_counter() - start:.1f} s"]
    for action in ACTIONS:
        laps = [page.evaluate(TIMER.format(action=action), n * 0.618 % 1) for n in range(1, 22)]
        cells.append(f"{statistics.median(laps):.0f} ms ({max(laps):.0f})")
    return cells


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_browser())
        program, path = Path(folder, "many.py"), Path(folder, "many.html")
        for name, (start, each) in SCENES.items():
            program.write_text(PROGRAM.format(start=start, each=each))
            began = time.perf_counter()
            subprocess.run([sys.executable, "-m", "immediate", "trace", program, path], check=True)
            cells = [name, f"{time.perf_counter() - began:.1f} s", f"{path.stat().st_size / 1e6:.1f} MB"]
            with browser.new_page() as page:
                print("|", " | ".join(cells + _page_times(page, path)), "|", flush=True)


if __name__ == "__main__":
    main()
