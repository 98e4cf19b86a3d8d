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


def update(allow_breaks: bool) -> None:
    parts = survey()
    broken = [f"  {part}: {each}" for part, entries in parts.items() for each in record.breaks(recorded(part), entries)]
    if broken and not allow_breaks:
        raise SystemExit("\n".join(["These changes break programs. Undo them, or give --allow-breaks:", *broken]))
    for part, entries in parts.items():
        (FOLDER / f"{part}.txt").write_text(record.write(entries), encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--allow-breaks", action="store_true", help="record removals and incompatible changes too")
    update(parser.parse_args().allow_breaks)


if __name__ == "__main__":
    main()
