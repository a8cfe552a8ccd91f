import numpy as np

from somnomark.methods.seizure.search import grid_search
from somnomark.progress import no_progress

ROWS = np.random.default_rng(0).uniform(-2, 2, (300, 1))
STRIPES = np.sin(8 * ROWS[:, 0]) > 0


def test_it_finds_the_narrow_kernel_that_fine_stripes_need():
    found = grid_search("svm", {"cost": 50, "width": 0}, ROWS, STRIPES, no_progress)
    assert found.cost == 50
    assert found.width <= 0.5


def test_what_the_person_set_is_not_searched():
    found = grid_search("elm", {"units": 7, "activation": "tanh", "seed": 3}, ROWS, STRIPES, no_progress)
    assert found.get_params() == {"units": 7, "activation": "tanh", "random_state": 3}


def test_a_few_steps_of_seizure_are_too_few_to_search_on():
    found = grid_search("svm", {}, ROWS, np.arange(300) < 3, no_progress)
    assert found.get_params() == {"cost": 5.0, "width": 5.0}
