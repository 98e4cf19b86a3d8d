"""Bring the record of the public API in tests/api up to date. A change that would break programs is refused."""

from __future__ import annotations

import argparse
from pathlib import Path

from api import record
from api.survey import survey

FOLDER = Path(__file__).resolve().parent.parent / "tests/api"


def recorded(part: str) -> dict[str, str]:
    path = FOLDER / f"{part}.txt"
    return record.read(path.read_text(encoding="utf-8")) if path.exists() else {}


def update() -> None:
    parts = survey()
    broken = [f"  {part}: {each}" for part, entries in parts.items() for each in record.breaks(recorded(part), entries)]
    if broken:
        raise SystemExit("\n".join(["These changes break programs. Undo them:", *broken]))
    for part, entries in parts.items():
        (FOLDER / f"{part}.txt").write_text(record.write(entries), encoding="utf-8")


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    update()


if __name__ == "__main__":
    main()
