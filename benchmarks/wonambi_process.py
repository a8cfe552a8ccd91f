"""What `peers` runs in Wonambi's own environment: a NumPy array in, [start, end] pairs out as JSON."""

import io
import json
import sys

import numpy as np


def main(detector: str, method: str, rate: str) -> None:
    from wonambi import detect
    from wonambi.utils import create_data

    samples = np.load(io.BytesIO(sys.stdin.buffer.read()))
    data = create_data(s_freq=float(rate), n_chan=1)
    data.data[0] = samples[None]
    data.axis["time"][0] = np.arange(len(samples)) / float(rate)
    events = getattr(detect, detector)(method)(data).events
    print(json.dumps([(float(event["start"]), float(event["end"])) for event in events]))


if __name__ == "__main__":
    main(*sys.argv[1:])
