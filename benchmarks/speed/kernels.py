"""Single methods under measurement: `python -m benchmarks.speed.kernels` prints seconds."""

import json
import timeit

import numpy as np

from benchmarks.reference_data import DATA
from somnomark.dsp.frame_features import mfcc
from somnomark.recording.memory import ArrayChannel, ArrayRecording
from somnomark.recording.opening import open_recording
from somnomark.workflow.autoscore import Plan, propose


def median_of(work, repeats: int) -> float:
    return float(np.median(timeit.repeat(work, number=1, repeat=repeats)))


def main() -> dict[str, float]:
    with open_recording(DATA / "dreams-kcomplexes" / "excerpt1.edf") as excerpt:
        kcd = median_of(lambda: propose(excerpt, Plan.only("mt-kcd")), 21)
    with open_recording(DATA / "chbmit-23ch" / "chb01_03_t2986.edf") as clip:
        frame = np.stack([clip.read(each.index, 10, 14) for each in clip.channels])
    with open_recording(DATA / "dublin" / "ucddb018.edf") as night:
        eight_hours = ArrayRecording([ArrayChannel("C3-A2", 128, np.resize(night.read(0), 8 * 3600 * 128))])
    return {
        "mt-kcd": kcd,
        "mfcc": median_of(lambda: mfcc(frame[np.newaxis], 256.0), 501),
        "pursuit": median_of(lambda: propose(eight_hours, Plan.only("matching-pursuit")), 1),
    }


if __name__ == "__main__":
    print(json.dumps(main()))
