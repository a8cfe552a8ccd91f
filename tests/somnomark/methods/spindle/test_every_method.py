import numpy as np
import pytest

from somnomark.errors import Cancelled, InputError
from somnomark.methods.base import Task
from somnomark.methods.registry import methods_for
from somnomark.scoring.items import ARTEFACT, SPINDLE, Epoch, Mark, Status
from somnomark.scoring.snapshot import Snapshot
from somnomark.scoring.stages import Stage
from somnomark.workflow.autoscore import Plan, propose
from spindle_signals import atom, background, middles, recording_of, spindles, times_of

pytestmark = pytest.mark.parametrize("method", [each.name for each in methods_for(Task.SPINDLES)])


@pytest.mark.parametrize("rate", [50.0, 199.5, 512.0])
def test_a_spindle_is_marked_and_measured_alike_at_any_rate(method, rate):
    times = times_of(22, rate)
    (mark,) = spindles(method, background(times, rms=6) + atom(times, 15.3, 13.4, 25, 1.0, -0.8), rate)
    assert (mark.kind, mark.channels, mark.source) == (SPINDLE, ("C3-M2",), method)
    assert middles([mark]) == pytest.approx([15.3], abs=0.08)
    assert 0.9 < mark.duration < 1.5
    assert mark.confidence > 0.9
    assert mark.measures["amplitude"] == pytest.approx(50, abs=5)
    assert mark.measures["frequency"] == pytest.approx(13.4, abs=0.1)
    assert mark.measures["chirp"] == pytest.approx(-0.8, abs=0.25)


@pytest.mark.parametrize("impostor", [{"frequency": 9.5}, {"frequency": 19.0}, {"width": 0.12}])
def test_a_burst_that_is_too_slow_too_fast_or_too_brief_is_no_spindle(method, impostor):
    times = times_of(20)
    assert spindles(method, background(times, rms=6) + atom(times, 8, **impostor)) == []


def test_the_band_can_be_moved(method):
    times = times_of(20)
    (mark,) = spindles(method, background(times, rms=6) + atom(times, 8, 9.6), low_frequency=9.0)
    assert mark.measures["frequency"] == pytest.approx(9.6, abs=0.1)
    assert mark.measures["amplitude"] == pytest.approx(40, abs=5)


@pytest.mark.parametrize("seam", [-0.4, 0.0, 0.01])
def test_a_spindle_on_the_seam_between_blocks_is_marked_once_and_whole(method, seam):
    times = times_of(630)
    stages = {n: Epoch(n, Stage.N2 if n >= 19 else Stage.W) for n in range(21)}
    (mark,) = spindles(method, background(times, rms=6) + atom(times, 600 + seam), known=Snapshot(stages))
    assert middles([mark]) == pytest.approx([600 + seam], abs=0.08)
    assert mark.duration > 0.8


def test_wake_rem_and_artefacts_are_left_out(method):
    times = times_of(90)
    samples = background(times, rms=6) + sum(atom(times, centre) for centre in (10, 40, 50, 70))
    stages = {n: Epoch(n, stage) for n, stage in enumerate((Stage.W, Stage.N2, Stage.R))}
    known = Snapshot(stages, (Mark(ARTEFACT, 50.2, 3, ("C3-M2",), Status.ACCEPTED),))
    found = [mark for mark in spindles(method, samples, known=known) if mark.kind == SPINDLE]
    assert middles(found) == pytest.approx([40], abs=0.1)


def test_named_derivations_are_all_searched_and_an_event_on_both_is_one_mark(method):
    times = times_of(20)
    channels = {
        "O1-M2": background(times, 6) + atom(times, 5, amplitude=16) + atom(times, 14),
        "O2-M1": background(times, 6, seed=1) + atom(times, 5, amplitude=30),
    }
    plan = Plan(Plan.only(method).methods, eeg=tuple(channels))
    found = propose(recording_of(channels), plan).snapshot().events()
    assert [mark.channels for mark in found] == [("O2-M1", "O1-M2"), ("O1-M2",)]


@pytest.mark.parametrize("samples", [np.zeros(1280), np.full(1280, np.nan), np.full(1280, 80.0), np.ones(1)])
def test_a_flat_missing_or_tiny_signal_has_no_spindles(method, samples):
    assert spindles(method, samples, reserve=True) == []


def test_a_rate_too_low_for_spindles_is_refused_with_the_cure(method):
    with pytest.raises(InputError, match=r"C3-M2 is sampled at 25 Hz.*40 Hz.*--eeg"):
        spindles(method, np.zeros(1500), 25.0)


def test_progress_only_rises_and_can_cancel(method):
    shares = []

    def cancel_midway(share):
        shares.append(share)
        if len(shares) == 4:
            raise Cancelled

    with pytest.raises(Cancelled):
        propose(recording_of(background(times_of(1900))), Plan.only(method), progress=cancel_midway)
    assert shares == sorted(shares)
    assert 0 < shares[-1] < 1
