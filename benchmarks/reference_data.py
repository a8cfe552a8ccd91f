"""Where the public recordings and the docs are."""

import os
from pathlib import Path

ROOT = Path(__file__).parents[1]
DATA = Path(os.environ.get("SOMNOMARK_DATA") or ROOT.parent / "shared" / "data")
DOCS = ROOT / "docs"
FIGURES = DOCS / "images"
