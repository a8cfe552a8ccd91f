import numpy as np
import pytest

from somnomark.methods.staging.table_features import TABLE_COLUMNS, deviations, table_features
from somnomark.recording.opening import open_recording


def test_features_are_those_of_the_table_that_the_networks_learned_from(data):
    with open_recording(data / "sleep-edf" / "SC4001E0_part.edf") as recording:
        windows = recording.read(0).reshape(-1, 3000)[100:]
    with np.load(data / "sleep-edf" / "features" / "SC4001E0.npz") as night:
        expected = night["X"][: len(windows), TABLE_COLUMNS]
    # The table's small constant against division by zero accounts for up to 1%.
    assert table_features(windows) == pytest.approx(expected, rel=0.015, abs=0)


@pytest.mark.parametrize("frequency", [1, 4, 10])
def test_the_size_of_a_window_is_recovered_from_its_features(frequency):
    wave = 20 * np.sqrt(2) * np.sin(2 * np.pi * frequency * np.arange(3000) / 100)
    assert deviations(table_features(wave[None])) == pytest.approx([20], rel=0.05)
