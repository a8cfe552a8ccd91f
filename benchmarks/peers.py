"""Other programs' detectors, run with their own default settings on one array of µV.

Wonambi needs an older SciPy than ours, and its package declares both the BSD licence and the GPL. So it is no
dependency of this project. To include it, install it apart and name that environment's Python:

    python3 -m venv ~/wonambi && ~/wonambi/bin/pip install wonambi "scipy<1.13"
    export WONAMBI_PYTHON=~/wonambi/bin/python
"""

import io
import json
import os
import subprocess
from pathlib import Path
from typing import Any

import numpy as np

from somnomark.dsp.arrays import Floats
from somnomark.dsp.filters import resample
from somnomark.scoring.items import K_COMPLEX, SPINDLE, Mark

NOT_INSTALLED = "not installed"
"""What a table shows for a peer that returned None."""


def yasa_spindles(samples: Floats, rate: float) -> list[Mark]:
    import yasa

    return _yasa_marks(SPINDLE, yasa.spindles_detect(*_fast_enough(samples, rate), verbose="critical"))


def yasa_slow_waves(samples: Floats, rate: float) -> list[Mark]:
    import yasa

    return _yasa_marks(K_COMPLEX, yasa.sw_detect(*_fast_enough(samples, rate), verbose="critical"))


def wonambi_spindles(samples: Floats, rate: float, method: str = "Lacourse2018") -> list[Mark] | None:
    """None where Wonambi is not installed."""
    return _wonambi_marks(SPINDLE, "DetectSpindle", method, samples, rate)


def wonambi_slow_waves(samples: Floats, rate: float, method: str = "AASM/Massimini2004") -> list[Mark] | None:
    """None where Wonambi is not installed."""
    return _wonambi_marks(K_COMPLEX, "DetectSlowWave", method, samples, rate)


def _fast_enough(samples: Floats, rate: float) -> tuple[Floats, float]:
    """The peers filter up to 30 Hz, which a slow recording cannot hold until it is resampled."""
    new_rate = max(rate, 100.0)
    return resample(samples.astype(float), rate, new_rate), new_rate


def _yasa_marks(kind: str, results: Any) -> list[Mark]:
    if results is None:
        return []
    spans = results.summary()[["Start", "End"]].to_numpy().tolist()
    return [Mark(kind, start, end - start) for start, end in spans]


def _wonambi_marks(kind: str, detector: str, method: str, samples: Floats, rate: float) -> list[Mark] | None:
    if not (python := os.environ.get("WONAMBI_PYTHON")):
        return None
    samples, rate = _fast_enough(samples, rate)
    array = io.BytesIO()
    np.save(array, samples)
    command = [python, "-I", str(Path(__file__).with_name("wonambi_process.py")), detector, method, str(rate)]
    done = subprocess.run(command, input=array.getvalue(), capture_output=True, check=False)
    if done.returncode:
        raise RuntimeError(f"Wonambi's {method} failed:\n{done.stderr.decode(errors='replace')}")
    return [Mark(kind, start, end - start) for start, end in json.loads(done.stdout.splitlines()[-1])]
