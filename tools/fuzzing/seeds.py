"""The options that choose a fuzzer's seeds, and the seeds that they come to."""

from __future__ import annotations

import argparse
import time
from collections.abc import Iterator


def seed_parser(description: str | None, count: int) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--seed", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=count, help="how many seeds to try (default: %(default)s)")
    parser.add_argument("--minutes", type=float, default=1e6, help="start no seed after this long")
    return parser


class Seeds:
    """Iterate over it for the seeds, until they or the minutes run out. `given` counts them."""

    def __init__(self, options: argparse.Namespace) -> None:
        self.all = range(options.seed, options.seed + options.count)
        self._deadline, self.given = time.monotonic() + 60 * options.minutes, 0

    def __iter__(self) -> Iterator[int]:
        for seed in self.all:
            if time.monotonic() >= self._deadline:
                return
            self.given += 1
            yield seed
