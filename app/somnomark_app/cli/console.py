"""What the commands print: results to stdout, everything else to stderr."""

import json
import sys
from collections.abc import Iterable, Sequence


def warn(notices: Iterable[str]) -> None:
    for notice in notices:
        print(f"somnomark: {notice}", file=sys.stderr)


def print_json(value: object) -> None:
    print(json.dumps(value, indent=2, allow_nan=False))


def print_table(rows: Sequence[Sequence[object]]) -> None:
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        print("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())
