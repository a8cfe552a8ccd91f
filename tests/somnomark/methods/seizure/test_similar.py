import pytest

from seizure_signals import eeg, example_of, planted, recording_of, run, seizure, spans
from somnomark.errors import Cancelled, InputError
from somnomark.methods.seizure.similar import fit_patient_model
from somnomark.progress import no_progress
from somnomark.scoring.items import Status


def found_after_marking(recording, *marks):
    return spans(run(recording, fit_patient_model("mfcc-svm", [example_of(recording, *marks)], no_progress)))


def test_unmarked_seizures_in_the_same_recording_are_found():
    onsets = (40, 140, 240, 340, 440)
    recording = recording_of(eeg(520, [(onset, 40) for onset in onsets]))
    expected = [pytest.approx((onset, onset + 40), abs=2) for onset in onsets]
    assert found_after_marking(recording, seizure(40, 40)) == expected


@pytest.mark.parametrize(("status", "count"), [(Status.PROPOSED, 2), (Status.REJECTED, 1)])
def test_a_look_alike_is_proposed_until_it_is_rejected(status, count):
    samples = eeg(400, [(40, 40)])
    samples[:, 200 * 128 : 230 * 128] = eeg(30, [(0, 30)], seed=1, hertz=4.5)
    found = found_after_marking(recording_of(samples), seizure(40, 40), seizure(200, 30, status))
    assert found == [pytest.approx(span, abs=2) for span in [(40, 80), (200, 230)][:count]]


def test_an_open_proposal_is_not_a_seizure_to_learn_from():
    with pytest.raises(InputError, match="no accepted seizure"):
        found_after_marking(recording_of(eeg(100, [(40, 30)])), seizure(40, 30, Status.PROPOSED))


def test_the_default_cannot_be_fitted():
    with pytest.raises(InputError, match="ictal-net does not learn from a patient"):
        fit_patient_model("default", [planted(20)], no_progress)


def test_it_can_be_cancelled():
    def cancel(share):
        if share > 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        fit_patient_model("mfcc-svm", [planted(20)], cancel)
