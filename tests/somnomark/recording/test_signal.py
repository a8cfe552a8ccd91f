import numpy as np

from somnomark.recording.derivations import derive
from somnomark.recording.memory import ArrayChannel, ArrayRecording
from somnomark.recording.signal import Signal, bridge_gaps


def test_a_derived_signal_is_the_weighted_sum_and_leaves_its_channels_alone():
    recording = ArrayRecording([ArrayChannel("C4", 2, np.arange(6.0)), ArrayChannel("M1", 2, np.ones(6))])
    signal = Signal(recording, derive(recording.channels, "C4-M1"))
    assert (signal.label, signal.rate, signal.unit, signal.duration) == ("C4-M1", 2, "µV", 3)
    np.testing.assert_array_equal(signal.read(-0.5, 1.5), [np.nan, -1, 0, 1])
    assert recording.read(0).tolist() == [0, 1, 2, 3, 4, 5]


def test_blocks_cover_the_signal_once_and_know_where_their_samples_start():
    blocks = list(Signal.from_array(np.arange(100.0), 10).blocks(4, margin=0.5))
    assert [block[:3] for block in blocks] == [(0, 4, -0.5), (4, 8, 3.5), (8, 10, 7.5)]
    assert blocks[1].samples.tolist() == list(range(35, 85))
    assert blocks[0].samples[:7].tolist() == [0] * 6 + [1]


def test_gaps_are_bridged_by_straight_lines():
    assert bridge_gaps(np.array([np.nan, 1, np.nan, np.nan, 4, 9, np.nan])).tolist() == [1, 1, 2, 3, 4, 9, 9]
    assert bridge_gaps(np.full(3, np.nan)).tolist() == [0, 0, 0]
