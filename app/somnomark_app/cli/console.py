"""What the commands print: results to stdout, everything else to stderr."""

import json
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from somnomark.progress import Progress, no_progress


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


@contextmanager
def progress_bar(label: str, *, even_if_piped: bool = False) -> Iterator[Progress]:
    """A bar on stderr, where a person is watching."""
    if not sys.stderr or not (even_if_piped or sys.stderr.isatty()):
        yield no_progress
        return
    from tqdm import tqdm

    layout = "{desc} {percentage:3.0f}% |{bar}| {elapsed}<{remaining}"
    with tqdm(
        total=1000, desc=label, bar_format=layout, mininterval=0.2 if sys.stderr.isatty() else 5
    ) as bar:
        yield lambda share: bar.update(round(1000 * share) - bar.n)
