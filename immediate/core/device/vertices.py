"""Vertices on their way to the driver."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from immediate.binding.arguments import Array


class Vertices(NamedTuple):
    streams: dict[int, Array]  # By slot: the attributes that vary.
    indices: Array
    resumed: bool = False  # The first line carries on a strip from the batch before.
    instances: int = 1
    divisors: Mapping[int, int] = {}  # By slot: the streams that advance with the instance, and how slowly.
