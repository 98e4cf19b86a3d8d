"""All the benchmark's scenes. Importing a module of them enters each under its name."""

from bench import crowds, object_scenes, props, scenes
from bench.crowds import CROWDS
from bench.props import EXTRAS, SCENES

__all__ = ["CROWDS", "EXTRAS", "MODULES", "SCENES"]
MODULES = (props, scenes, object_scenes, crowds)
