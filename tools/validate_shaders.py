#!/usr/bin/env python
"""Compile and link shader variants with glslangValidator, Khronos's reference front end.

Each seed chooses the state, a program or none, and what is drawn. The choices are dealt from shuffled decks, so any
run as long as the largest deck has every value of every choice.
"""

from __future__ import annotations

import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any, TypeVar
from unittest import mock

from fuzzing.seeds import Seeds, seed_parser
from fuzzing.shader_samples import FRAGMENT, GEOMETRY, SAMPLES, VERTEX, build
from mesa_settings import CORE_ONLY

import immediate
from immediate import gl
from immediate.core.device import linker, programs
from immediate.core.device.read_back import for_surface
from immediate.core.state.context import current
from immediate.glsl.layout import CLIP_PLANES, DIRECT, LIGHTS, MATTE, TEXTURE_UNITS, TINTED
from immediate.glsl.sources import Source
from immediate.glsl.variants import IMAGES, READ_BACK

VALIDATOR = "glslangValidator"
Option = TypeVar("Option")
_SUFFIXES = {VERTEX: "vert", GEOMETRY: "geom", FRAGMENT: "frag"}
_SWITCHES = """LIGHTING NORMALIZE RESCALE_NORMAL COLOR_MATERIAL COLOR_SUM FOG ALPHA_TEST POINT_SMOOTH POINT_SPRITE
    LINE_SMOOTH LINE_STIPPLE POLYGON_STIPPLE CULL_FACE POLYGON_OFFSET_FILL POLYGON_OFFSET_LINE POLYGON_OFFSET_POINT
    VERTEX_PROGRAM_TWO_SIDE VERTEX_PROGRAM_POINT_SIZE"""
_SOURCES = "TEXTURE TEXTURE1 CONSTANT PRIMARY_COLOR PREVIOUS"
_FUNCTIONS = "REPLACE MODULATE ADD ADD_SIGNED INTERPOLATE SUBTRACT"


def enums(names: str) -> list[int]:
    return [getattr(gl, f"GL_{name}") for name in names.split()]


class Dealer:
    def __init__(self, seed: int) -> None:
        self._seed = seed

    def deal(self, topic: object, options: Sequence[Option]) -> Option:
        turn, place = divmod(self._seed, len(options))
        return random.Random(f"{topic} {turn}").sample(options, len(options))[place]

    def call(self, function: Callable[..., object], *arguments: Any, topic: object = "") -> None:
        """Each argument that is a list holds options."""
        name = (topic, function.__name__, arguments)
        function(*(self.deal((name, n), each) if isinstance(each, list) else each for n, each in enumerate(arguments)))

    def enable(self, name: int, topic: object = "") -> None:
        """Turn a switch on for half of the seeds."""
        if self.deal((topic, name), (True, False)):
            gl.glEnable(name)


def _set_unit(dealer: Dealer, unit: int) -> None:
    call = partial(dealer.call, topic=unit)
    gl.glActiveTexture(gl.GL_TEXTURE0 + unit)
    target = dealer.deal(unit, [0, *enums("TEXTURE_1D TEXTURE_2D TEXTURE_3D TEXTURE_RECTANGLE TEXTURE_CUBE_MAP")])
    if not target:
        return
    gl.glEnable(target)
    gl.glBindTexture(target, gl.glGenTextures(1))
    format = dealer.deal((unit, "format"), enums("ALPHA LUMINANCE INTENSITY RED RG RGB RGBA" + " DEPTH_COMPONENT" * 2))
    if format == gl.GL_DEPTH_COMPONENT and target in (gl.GL_TEXTURE_3D, gl.GL_TEXTURE_CUBE_MAP):
        format = gl.GL_LUMINANCE_ALPHA
    given = (format if format == gl.GL_DEPTH_COMPONENT else gl.GL_RGBA, gl.GL_FLOAT, None)
    count = {gl.GL_TEXTURE_1D: 1, gl.GL_TEXTURE_3D: 3}.get(target, 2)
    faces = range(gl.GL_TEXTURE_CUBE_MAP_POSITIVE_X, gl.GL_TEXTURE_CUBE_MAP_NEGATIVE_Z + 1)
    for face in faces if target == gl.GL_TEXTURE_CUBE_MAP else [target]:
        getattr(gl, f"glTexImage{count}D")(face, 0, format, *[1] * count, 0, *given)
    call(gl.glTexParameteri, target, gl.GL_TEXTURE_MIN_FILTER, enums("NEAREST LINEAR"))
    call(gl.glTexParameteri, target, gl.GL_TEXTURE_WRAP_S, enums("CLAMP CLAMP_TO_EDGE"))
    call(gl.glTexParameteri, target, gl.GL_TEXTURE_COMPARE_MODE, enums("NONE COMPARE_R_TO_TEXTURE"))
    call(gl.glTexParameteri, target, gl.GL_DEPTH_TEXTURE_MODE, enums("LUMINANCE INTENSITY ALPHA"))
    call(gl.glTexEnvi, gl.GL_POINT_SPRITE, gl.GL_COORD_REPLACE, [0, 1])
    for name, options in {
        gl.GL_TEXTURE_ENV_MODE: "REPLACE MODULATE DECAL BLEND ADD COMBINE",
        gl.GL_COMBINE_RGB: f"{_FUNCTIONS} DOT3_RGB DOT3_RGBA",
        gl.GL_COMBINE_ALPHA: _FUNCTIONS,
        gl.GL_SRC0_RGB: _SOURCES,
        gl.GL_SRC1_ALPHA: _SOURCES,
        gl.GL_OPERAND0_RGB: "SRC_COLOR ONE_MINUS_SRC_COLOR SRC_ALPHA ONE_MINUS_SRC_ALPHA",
    }.items():
        call(gl.glTexEnvi, gl.GL_TEXTURE_ENV, name, enums(options))
    dealer.enable(gl.GL_TEXTURE_GEN_S, unit)
    modes = enums("OBJECT_LINEAR EYE_LINEAR SPHERE_MAP REFLECTION_MAP NORMAL_MAP")
    call(gl.glTexGeni, gl.GL_S, gl.GL_TEXTURE_GEN_MODE, modes)


def _set_state(dealer: Dealer) -> None:
    call = dealer.call
    for name in (*enums(_SWITCHES), *range(gl.GL_CLIP_PLANE0, gl.GL_CLIP_PLANE0 + CLIP_PLANES)):
        dealer.enable(name)
    for light in range(gl.GL_LIGHT0, gl.GL_LIGHT0 + LIGHTS):
        dealer.enable(light)
        call(gl.glLightfv, light, gl.GL_POSITION, [(0, 0, 1, 0), (0, 0, 1, 1)])
        call(gl.glLightf, light, gl.GL_SPOT_CUTOFF, [30, 180])
    for unit in range(dealer.deal("units", [0, 1, 2, TEXTURE_UNITS])):
        _set_unit(dealer, unit)
    faces = enums("FRONT BACK FRONT_AND_BACK")
    call(gl.glShadeModel, enums("FLAT SMOOTH"))
    call(gl.glLightModeli, gl.GL_LIGHT_MODEL_TWO_SIDE, [0, 1])
    call(gl.glLightModeli, gl.GL_LIGHT_MODEL_LOCAL_VIEWER, [0, 1])
    call(gl.glLightModeli, gl.GL_LIGHT_MODEL_COLOR_CONTROL, enums("SINGLE_COLOR SEPARATE_SPECULAR_COLOR"))
    call(gl.glColorMaterial, faces, enums("AMBIENT DIFFUSE SPECULAR EMISSION AMBIENT_AND_DIFFUSE"))
    call(gl.glFogi, gl.GL_FOG_MODE, enums("LINEAR EXP EXP2"))
    call(gl.glFogi, gl.GL_FOG_COORD_SRC, enums("FOG_COORD FRAGMENT_DEPTH"))
    call(gl.glAlphaFunc, list(range(gl.GL_NEVER, gl.GL_ALWAYS + 1)), 0.5)
    call(gl.glPointParameteri, gl.GL_POINT_SPRITE_COORD_ORIGIN, enums("LOWER_LEFT UPPER_LEFT"))
    call(gl.glPointParameterfv, gl.GL_POINT_DISTANCE_ATTENUATION, [(1, 0, 0), (1, 1, 0)])
    call(gl.glLineWidth, [1, 3])
    for face in faces[:2]:
        call(gl.glPolygonMode, face, enums("FILL LINE POINT"))
    call(gl.glFrontFace, enums("CW CCW"))
    call(gl.glCullFace, faces)
    call(gl.glProvokingVertex, enums("FIRST_VERTEX_CONVENTION LAST_VERTEX_CONVENTION"))
    call(gl.glClampColor, gl.GL_CLAMP_VERTEX_COLOR, enums("TRUE FALSE"))
    call(gl.glClampColor, gl.GL_CLAMP_FRAGMENT_COLOR, enums("TRUE FALSE"))
    call(gl.glDrawBuffer, enums("BACK NONE FRONT_AND_BACK"))


def variants(seed: int) -> list[Sequence[Source]]:
    """Return the sources of each program that the backend links for a seed. The driver must accept them too."""
    dealer = Dealer(seed)
    with (
        immediate.headless(4, 4, samples=dealer.deal("samples", [0, 0, _most_samples()])),
        mock.patch.object(linker, "link", wraps=linker.link) as link,
        mock.patch.object(programs, "EXACT_VARIANTS", 0),
    ):
        _set_state(dealer)
        if name := dealer.deal("program", [*SAMPLES, *[""] * len(SAMPLES)]):
            program, log = build(SAMPLES[name])
            assert program, log
            gl.glUseProgram(program)
        current().refresh_pipeline()
        pipeline = current().pipelines.current
        outline = gl.GL_TRIANGLES_ADJACENCY if pipeline.shading.outlined else gl.GL_TRIANGLES
        use = dealer.deal("use", [gl.GL_POINTS, gl.GL_LINES, gl.GL_TRIANGLES, outline, READ_BACK] * 2 + [*IMAGES])
        if use in IMAGES:
            pipeline = pipeline.but(image=use)
        elif use == READ_BACK and dealer.deal("surface", (False, True)):
            pipeline = for_surface(pipeline)
        with current().backend._scope as driver:
            traits = 0 if use == READ_BACK else dealer.deal("traits", (0, DIRECT, MATTE, DIRECT | MATTE, TINTED))
            chooser = programs.Programs(driver)
            chooser.choose(pipeline, use, traits, False)
            chooser._cache.clear()  # The state is then the second of its family, and gets the general variant.
            chooser.choose(pipeline, use, traits, False)
    return list(dict.fromkeys(tuple(call.args[1]) for call in link.call_args_list))


def _most_samples() -> int:
    with immediate.headless(1, 1):
        return int(gl.glGetIntegerv(gl.GL_MAX_SAMPLES))


def objections(sources: Sequence[Source]) -> str:
    """Return what the validator says against a program, warnings included."""
    with tempfile.TemporaryDirectory() as folder:
        names = [f"{number}.{_SUFFIXES[stage]}" for number, (stage, _) in enumerate(sources)]
        for name, (_, text) in zip(names, sources, strict=True):
            Path(folder, name).write_text(text, encoding="utf-8")
        done = subprocess.run([VALIDATOR, "-l", *names], cwd=folder, capture_output=True, text=True, timeout=60)
    return done.stdout + done.stderr if done.returncode or "WARNING" in done.stdout else ""


def findings(seeds: Iterable[int]) -> Iterator[tuple[int, str]]:
    for seed in seeds:
        yield from ((seed, said) for said in map(objections, variants(seed)) if said)


def main() -> int:
    seeds = Seeds(seed_parser(__doc__, count=500).parse_args())
    os.environ |= CORE_ONLY
    failed = set()
    for seed, said in findings(seeds):
        print(f"seed {seed}:\n{said}", flush=True)
        failed.add(seed)
    print(f"{len(failed)} of {seeds.given} seeds gave a variant that the validator objects to")
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main())
