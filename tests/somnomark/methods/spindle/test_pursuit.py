import pytest

from spindle_signals import atom, background, middles, spindles, times_of

METHOD = "matching-pursuit"
TIMES = times_of(23)
QUIET = background(TIMES, rms=2)


def structure(mark):
    return mark.measures["atoms"], mark.measures["superimposed"]


@pytest.mark.parametrize("centre", [6.0, 11.8, 12.0, 12.2])
def test_an_atom_is_one_event_of_three_sigmas_even_on_the_seam_between_windows(centre):
    (mark,) = spindles(METHOD, QUIET + atom(TIMES, centre, width=1.0))
    assert (mark.onset, mark.end) == pytest.approx((centre - 0.6, centre + 0.6), abs=0.04)
    assert structure(mark) == (1, 0)


@pytest.mark.parametrize(("second", "superimposed"), [(13.2, 0), (14.6, 1)])
def test_atoms_that_overlap_are_one_structure(second, superimposed):
    (mark,) = spindles(METHOD, QUIET + atom(TIMES, 6, 11.7, 25) + atom(TIMES, 6.8, second))
    assert (mark.onset, mark.end) == pytest.approx((5.46, 7.34), abs=0.1)
    assert structure(mark) == (2, superimposed)


def test_a_slowing_spindle_is_several_steady_atoms_or_one_that_chirps():
    samples = QUIET + atom(TIMES, 6, 13.5, 30, width=1.4, chirp=-1.8)
    (steady,), (chirping,) = spindles(METHOD, samples), spindles(METHOD, samples, chirps=True)
    assert steady.measures["atoms"] > 1
    assert structure(chirping) == (1, 0)
    assert chirping.measures["chirp"] == pytest.approx(-1.8, abs=0.1)


def test_an_atom_that_is_too_long_is_no_spindle():
    samples = QUIET + atom(TIMES, 6, width=3.0)
    assert spindles(METHOD, samples) == []
    assert len(spindles(METHOD, samples, max_duration=4.0)) == 1


def test_an_atom_under_the_threshold_waits_in_reserve():
    samples = (
        QUIET + atom(TIMES, 4, amplitude=11.5) + atom(TIMES, 9, amplitude=8.5) + atom(TIMES, 18, amplitude=4)
    )
    above, below = spindles(METHOD, samples, reserve=True)
    assert middles([above, below]) == pytest.approx([4, 9], abs=0.1)
    assert above.confidence > 0.5 > below.confidence > 0.1


def test_without_refinement_an_atom_keeps_to_the_grid():
    (mark,) = spindles(METHOD, QUIET + atom(TIMES, 6.05, width=1.07), refine=False)
    assert (mark.onset, mark.end) == pytest.approx((5.4, 6.6), abs=0.005)
