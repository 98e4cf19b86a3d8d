"""From which vertices the combine callback makes each crossing of two edges (GLU 1.3, section 5.3).

libGLU sweeps from left to right, and cuts two edges as soon as they are neighbours. So a crossing may be blended from
earlier ones, and its colour depends on their order. Any order gives the right places, so rounding does no harm here.
"""

from __future__ import annotations

import functools
import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from immediate.glu.planes import Place, turn

Edge: TypeAlias = tuple[Place, Place]  # Left end first.


class Crossing(NamedTuple):
    place: Place
    ends: list[Place]
    weights: list[float]


def _slope(edge: Edge) -> float:
    (x, y), (right, top) = edge
    return math.atan2(top - y, right - x)


def _is_not_below(place: Place, edge: Edge) -> bool:
    return turn(*edge, place) <= 0


def _distance(one: Place, other: Place) -> float:
    return abs(one[0] - other[0]) + abs(one[1] - other[1])


def _level(crossed: list[Edge], place: Place) -> int:
    return bisect_left(crossed, True, key=functools.partial(_is_not_below, place))


def _take_out(crossed: list[Edge], arriving: set[Edge], place: Place) -> None:
    """The edges that arrive at a place are at its level, unless rounding has put the sweep line out of order."""
    level = _level(crossed, place)
    near = slice(max(level - len(arriving), 0), level + len(arriving))
    near = near if arriving.issubset(crossed[near]) else slice(None)
    crossed[near] = [edge for edge in crossed[near] if edge not in arriving]


def _as_met(edges: list[Edge], pairs: dict[Place, tuple[Edge, Edge]]) -> Iterator[Place]:
    """Yield a crossing when the sweep finds its edges side by side, with no cut in either on the way to it."""
    places = {frozenset(pair): place for place, pair in pairs.items()}
    meeting: dict[Place, set[Edge]] = defaultdict(set, {place: set(pair) for place, pair in pairs.items()})
    for edge in edges:
        for end in edge:
            meeting[end].add(edge)
    crossed: list[Edge] = []  # By the sweep line, from the bottom up.
    is_crossed: set[Edge] = set()
    cuts: dict[Edge, list[Place]] = defaultdict(list)
    for place, here in sorted(meeting.items()):
        _take_out(crossed, here & is_crossed, place)
        low = _level(crossed, place)
        onward = sorted((edge for edge in here if edge[1] > place), key=_slope)
        crossed[low:low] = onward
        is_crossed -= here
        is_crossed.update(onward)
        for gap in (low, low + len(onward)):
            pair = frozenset(crossed[gap - 1 : gap + 1] if gap else ())
            found = places.get(pair)
            if found and not any(place < cut <= found for edge in pair for cut in cuts[edge]):
                yield found
                for edge in pair:
                    cuts[edge] = [found, *(cut for cut in cuts[edge] if cut > place)]


def crossings_in_order(edges: list[Edge], pairs: dict[Place, tuple[Edge, Edge]]) -> Iterator[Crossing]:
    """`pairs` holds the two edges at each crossing. Every end is a vertex, or a crossing that came before."""
    cuts = {edge: list(edge) for pair in pairs.values() for edge in pair}
    for place in dict.fromkeys([*_as_met(edges, pairs), *pairs]):
        crossing = Crossing(place, [], [])
        for edge in sorted(pairs[place], key=_slope):
            along, known = functools.partial(_distance, edge[0]), cuts[edge]
            after = bisect_left(known, along(place), 1, len(known) - 1, key=along)
            left, right = (_distance(place, end) for end in known[after - 1 : after + 1])
            crossing.ends.extend((known[after], known[after - 1]))
            crossing.weights.extend((left / (left + right) / 2, right / (left + right) / 2))
            if pairs[place][0] != pairs[place][1]:
                known.insert(after, place)
        yield crossing
