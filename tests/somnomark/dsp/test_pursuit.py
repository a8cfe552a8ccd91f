import numpy as np
import pytest

from somnomark.dsp.pursuit import matching_pursuit
from somnomark.dsp.pursuit_dictionary import dictionary
from spindle_signals import RATE, atom, background, times_of

TIMES = times_of(16)
SETTINGS = [{}, {"refinements": 2}, {"refinements": 2, "chirps": True}]


def described(found, number):
    return [
        getattr(found, name)[0, number] for name in ("centre", "frequency", "amplitude", "width", "chirp")
    ]


def every_atom(count, rate):
    """An orthonormal pair of waves for each atom of the dictionary, written out in full."""
    pairs = [np.stack([impulse, np.zeros(count)], axis=1) for impulse in np.eye(count)]
    for scale in dictionary(count, rate):
        for centre in scale.centres:
            lags = (np.arange(count) - centre + count // 2) % count - count // 2
            angles = 2 * np.pi * np.outer(np.fft.rfftfreq(len(scale.envelope)), lags)
            envelope = np.exp(-np.pi * (lags / scale.width) ** 2)
            waves = np.stack([np.cos(angles), np.sin(angles)], axis=2) * envelope[:, None]
            bases, sizes, _ = np.linalg.svd(waves, full_matrices=False)
            pairs += list(bases * (sizes > 1e-6)[:, None])
    return np.array(pairs)


def test_the_dictionary_of_a_window_holds_about_a_hundred_thousand_atoms():
    scales = dictionary(2048, RATE)
    assert 80_000 < sum(len(scale.centres) * (len(scale.envelope) // 2 + 1) for scale in scales) < 120_000


def test_every_step_takes_what_a_search_of_the_whole_dictionary_would():
    residual = np.random.default_rng(1).standard_normal(256)
    found = matching_pursuit(residual[None], RATE, 25)
    pairs, energies = every_atom(256, RATE), []
    for _ in range(25):
        products = residual @ pairs
        best = np.argmax(np.sum(products**2, axis=1))
        energies.append(np.sum(products[best] ** 2))
        residual = residual - pairs[best] @ products[best]
    assert found.energy[0] == pytest.approx(energies, rel=1e-3)
    assert found.residual[0] == pytest.approx(residual, abs=0.01)


@pytest.mark.parametrize("settings", SETTINGS)
def test_energy_is_conserved(settings):
    windows = np.array([background(TIMES, seed=seed) + atom(TIMES, 15.9) for seed in range(3)])
    found = matching_pursuit(windows, RATE, 96, **settings)
    left, whole = np.sum(found.residual.astype(float) ** 2, axis=1), np.sum(windows**2, axis=1)
    assert found.energy.sum(axis=1) + left == pytest.approx(whole, rel=1e-5)
    assert (left < 0.06 * whole).all()


def test_planted_gabor_dirac_and_fourier_atoms_come_back_in_order_of_energy():
    samples = atom(TIMES, 5.13, 13.3, 25, 0.83, phase=1.0) + 3 * np.cos(2 * np.pi * 6 * TIMES)
    samples[1500] += 120
    found = matching_pursuit(samples[None], RATE, 3, refinements=2)
    assert described(found, 0) == pytest.approx([5.13, 13.3, 25, 0.83, 0], abs=0.01)
    assert found.phase[0, 0] == pytest.approx(1.0, abs=0.01)
    assert described(found, 1) == pytest.approx([1500 / RATE, 0, 120, 0, 0], rel=0.03)
    assert described(found, 2)[1:] == pytest.approx([6, 3, np.inf, 0], abs=0.01)
    assert np.sum(found.residual**2) < 1e-3 * np.sum(samples**2)


def test_an_atom_on_the_grid_needs_no_refinement():
    found = matching_pursuit(atom(TIMES, 6.5, 13, 20, 1.0)[None], RATE, 1)
    assert described(found, 0) == pytest.approx([6.5, 13, 20, 1, 0], abs=1e-3)


def test_overlapping_atoms_of_different_frequency_are_told_apart():
    samples = atom(TIMES, 8.0, 11.7, 20) + atom(TIMES, 8.2, 14.6, 15) + background(TIMES, rms=2)
    found = matching_pursuit(samples[None], RATE, 2, refinements=2)
    assert described(found, 0)[:4] == pytest.approx([8.0, 11.7, 20, 0.9], rel=0.05)
    assert described(found, 1)[:4] == pytest.approx([8.2, 14.6, 15, 0.9], rel=0.05)


@pytest.mark.parametrize("chirp", [-2.0, 1.5])
def test_a_chirp_is_one_chirping_atom_but_several_steady_ones(chirp):
    samples = atom(TIMES, 7.2, 13.1, 20, 1.3, chirp)[None]
    chirping = matching_pursuit(samples, RATE, 1, refinements=2, chirps=True)
    steady = matching_pursuit(samples, RATE, 1, refinements=2)
    assert described(chirping, 0) == pytest.approx([7.2, 13.1, 20, 1.3, chirp], abs=0.01)
    assert steady.chirp[0, 0] == 0
    assert steady.energy[0, 0] < 0.8 * chirping.energy[0, 0]


def test_silence_gives_empty_atoms_and_does_not_disturb_other_windows():
    samples = background(TIMES)
    together = matching_pursuit(np.array([0 * samples, samples]), RATE, 10, refinements=2)
    assert not together.energy[0].any()
    assert together.energy[1] == pytest.approx(
        matching_pursuit(samples[None], RATE, 10, refinements=2).energy[0], rel=1e-4
    )
