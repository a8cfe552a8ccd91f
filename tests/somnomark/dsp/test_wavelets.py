import numpy as np
import pytest
from scipy import stats

from somnomark.dsp.wavelets import decompose, moments, samples_needed

H = np.array([0.48296291, 0.83651630, 0.22414387, -0.12940952])
G = np.array([H[3], -H[2], H[1], -H[0]])


def test_each_level_halves_exactly_and_follows_the_published_sums_into_the_real_signal():
    samples = np.random.default_rng(0).normal(size=4000)
    sets = decompose(samples, 3000, "db2", 5)
    assert [len(each) for each in sets] == [1504, 752, 376, 188, 94, 94]
    previous = samples
    for detail in sets[:-1]:
        np.testing.assert_allclose(detail, np.correlate(previous, G)[::2][: len(detail)], atol=1e-6)
        previous = np.correlate(previous, H)[::2]
    np.testing.assert_allclose(sets[-1], previous[:94], atol=1e-6)


def test_too_little_following_signal_is_refused_rather_than_padded():
    assert samples_needed(3000, "db2", 5) == 3070
    with pytest.raises(ValueError, match="3070"):
        decompose(np.zeros(3069), 3000, "db2", 5)


def test_moments_are_the_population_forms():
    values = np.random.default_rng(1).exponential(size=(3, 94))
    expected = [values.var(axis=1), stats.skew(values, axis=1), stats.kurtosis(values, axis=1)]
    np.testing.assert_allclose(moments(values), np.transpose(expected))


def test_constant_values_have_no_shape():
    assert moments(np.full(10, 3.0)).tolist() == [0, 0, 0]
