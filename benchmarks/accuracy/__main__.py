"""Run every method on the reference data, and write docs/accuracy.md.

python -m benchmarks.accuracy           everything
python -m benchmarks.accuracy TOPIC...  measures these again, and keeps the page's other sections
"""

import os
import re
import sys
import tempfile
from importlib import import_module

from benchmarks.reference_data import DATA, DOCS

TOPICS = (
    "staging",
    "published_staging",
    "review",
    "kcomplexes",
    "spindles",
    "mark_learning",
    "seizures",
    "quality",
)
PAGE = DOCS / "accuracy.md"
INTRODUCTION = """# Accuracy

`python -m benchmarks.accuracy` measures everything on this page and writes it, so change the scripts and not
the page. [Development](development.md#reference-data) says what the data are, who scored them, and how to run
the peers.

The reference data are small. They hold one whole raw night, with one EEG channel, so they **cannot show**
staging from raw signal on many subjects, staging with EOG and EMG, or seizure false alarms a day on
multichannel EEG. Measure on your own scorings with `somnomark compare` before you rely on a figure. Unless a
section says otherwise, events match one to one on any overlap, and F1 is the mean over recordings.
"""


def main(topics: list[str]) -> None:
    if unknown := set(topics) - set(TOPICS):
        sys.exit(f"No such topic: {', '.join(unknown)}. Choose among {', '.join(TOPICS)}.")
    if not DATA.is_dir():
        sys.exit(f"There is no reference data at {DATA}. Set SOMNOMARK_DATA.")
    for topic in topics or TOPICS:
        print(f"measuring {topic}", file=sys.stderr)
        measured = import_module(f"benchmarks.accuracy.{topic}").section()
        parts = re.split(r"<!-- (\w+) -->\n", PAGE.read_text(encoding="utf-8") if PAGE.exists() else "")
        sections = dict(zip(parts[1::2], parts[2::2], strict=True)) | {topic: measured}
        body = (f"<!-- {name} -->\n{sections[name].strip()}\n" for name in TOPICS if name in sections)
        PAGE.write_text("\n".join([INTRODUCTION, *body]), encoding="utf-8")


with tempfile.TemporaryDirectory() as home:
    os.environ["SOMNOMARK_HOME"] = home  # Or scorings that the person made of these recordings would count.
    main(sys.argv[1:])
