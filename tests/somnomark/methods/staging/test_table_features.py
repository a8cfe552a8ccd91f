import numpy as np
import pytest

from somnomark.methods.staging.table_features import TABLE_COLUMNS, table_features
from somnomark.recording.opening import open_recording


def test_features_are_those_of_the_table_that_the_networks_learned_from(data):
    with open_recording(data / "sleep-edf" / "SC4001E0_part.edf") as recording:
        windows = recording.read(0).reshape(-1, 3000)[100:]
    with np.load(data / "sleep-edf" / "features" / "SC4001E0.npz") as night:
        expected = night["X"][: len(windows), TABLE_COLUMNS]
    # The table's small constant against division by zero accounts for up to 1%.
    assert table_features(windows) == pytest.approx(expected, rel=0.015, abs=0)
