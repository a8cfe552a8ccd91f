import numpy as np
import pytest

from somnomark.dsp.filters import band_pass, resample
from somnomark.methods.base import Task
from somnomark.methods.registry import find_method
from somnomark.methods.spindle import adaptive
from somnomark.recording.opening import open_recording
from somnomark.scoring.items import ARTEFACT, SPINDLE, Mark, Status
from somnomark.scoring.snapshot import Snapshot
from spindle_signals import RATE, atom, background, middles, spindles, times_of

METHOD = "adaptive-sigma"
TIMES = times_of(300)
CENTRES = list(range(10, 300, 20))
NOISE = np.random.default_rng(5).standard_normal(len(TIMES))


def sleep(frequency=13.5, seed=0, centres=CENTRES):
    return background(TIMES, 12, seed) + sum(atom(TIMES, centre, frequency) for centre in centres)


def between_spindles(wave, length):
    """Bursts of the wave, 30 µV RMS at their height, midway between the spindles."""
    envelope = np.sin(np.pi * np.minimum((TIMES + length / 2) % 20 / length, 1))
    return 30 * envelope * wave / wave.std()


def test_it_is_the_default():
    assert find_method("default", Task.SPINDLES).name == METHOD


@pytest.mark.parametrize("frequency", [11.5, 13.5, 15.5])
@pytest.mark.parametrize("gain", [1e-6, 1.0, 1000.0])
def test_every_spindle_is_found_at_any_gain_and_spindle_frequency(frequency, gain):
    assert middles(spindles(METHOD, gain * sleep(frequency))) == pytest.approx(CENTRES, abs=0.2)


def test_a_slow_burst_counts_only_in_a_sleeper_whose_spindles_are_slow():
    burst = atom(TIMES, 100, 11.5, 14)
    slow, fast = (middles(spindles(METHOD, sleep(own) + burst)) for own in (12.0, 14.5))
    assert slow == pytest.approx(sorted([*CENTRES, 100]), abs=0.2)
    assert fast == pytest.approx(CENTRES, abs=0.2)


@pytest.mark.parametrize("length", [1.5, 8.0])
@pytest.mark.parametrize(
    "wave",
    [
        pytest.param(np.sin(2 * np.pi * 10 * TIMES), id="alpha"),
        pytest.param(np.sin(2 * np.pi * 10.5 * TIMES), id="fast alpha"),
        pytest.param(band_pass(NOISE, RATE, 8.5, 10.5, order=12), id="irregular alpha"),
        pytest.param(band_pass(NOISE, RATE, 10, 60), id="muscle"),
    ],
)
def test_alpha_and_muscle_are_rejected_and_hide_no_spindle(wave, length):
    found = spindles(METHOD, sleep() + between_spindles(wave, length))
    assert middles(found) == pytest.approx(CENTRES, abs=0.2)


def test_electrode_pops_and_a_rhythm_that_goes_on_are_rejected():
    samples = background(TIMES, 12) + 20 * np.sin(2 * np.pi * 13 * TIMES) * (np.abs(TIMES - 200) < 30)
    samples[1000:20000:2000] += 500
    assert spindles(METHOD, samples) == []


def test_a_dead_stretch_is_not_taken_for_the_background():
    found = spindles(METHOD, sleep() * (TIMES < 100))
    assert middles(found) == pytest.approx(CENTRES[:5], abs=0.2)


def test_confidence_rises_with_amplitude_and_the_reserve_is_what_a_lower_threshold_shows():
    samples = background(TIMES, 12) + sum(atom(TIMES, at, amplitude=2 + at / 20) for at in CENTRES)
    marks = spindles(METHOD, samples, reserve=True)
    planted = [(at, mark.confidence) for at in CENTRES for mark in marks if mark.onset < at < mark.end]
    assert len(planted) >= 10
    assert np.corrcoef(np.transpose(planted))[0, 1] > 0.6
    assert 0.1 <= min(mark.confidence for mark in marks) < 0.5
    sensitive = spindles(METHOD, samples, threshold=0.3 * 0.25 / 0.75)
    assert len(sensitive) > len(spindles(METHOD, samples))
    assert {mark.onset for mark in sensitive} <= {mark.onset for mark in marks if mark.confidence >= 0.25}


def test_the_two_central_derivations_are_searched_and_an_occipital_one_is_not():
    channels = {"C4-M1": sleep(centres=[50, 90]), "O2-M1": sleep(seed=1, centres=[200])}
    assert middles(spindles(METHOD, channels)) == pytest.approx([50, 90], abs=0.2)
    channels["C3-M2"] = sleep(seed=2, centres=[90, 130])
    found = spindles(METHOD, channels)
    assert [set(mark.channels) for mark in found] == [{"C4-M1"}, {"C4-M1", "C3-M2"}, {"C3-M2"}]
    assert len(spindles(METHOD, channels, derivations=1)) == 2


def test_a_spindle_that_touches_an_artefact_is_kept_on_the_clean_derivation():
    channels = {"C4-M1": sleep(centres=[50, 50]), "C3-M2": sleep(seed=2, centres=[50])}
    known = Snapshot(marks=(Mark(ARTEFACT, 50.3, 2, ("C4-M1",), Status.ACCEPTED),))
    found = [mark for mark in spindles(METHOD, channels, known=known) if mark.kind == SPINDLE]
    assert [mark.channels for mark in found] == [("C3-M2",)]


def test_each_night_of_a_long_recording_has_its_own_background(monkeypatch):
    monkeypatch.setattr(adaptive, "_LONGEST_NIGHT", 600.0)
    night = np.r_[sleep(), sleep(seed=1)]
    found = spindles(METHOD, np.r_[night, 0.1 * night])
    assert middles(found) == pytest.approx(list(range(10, 1200, 20)), abs=0.2)


def test_the_count_in_real_sleep_hardly_changes_from_100_to_512_hz(data):
    samples = open_recording(data / "dreams-spindles" / "excerpt2.edf").read(0)
    counts = [len(spindles(METHOD, resample(samples, 200, rate), rate)) for rate in (100.0, 256.0, 512.0)]
    assert min(counts) > 60
    assert max(counts) <= 1.02 * min(counts)
