import io
import zipfile

import numpy as np
import pytest

from somnomark.errors import InputError
from somnomark.methods.model_file import Model, load_model, save_model

VERSION_1 = (
    '{"format": "somnomark-model", "version": 1, "method": "m", "card": {"a": 1}, "settings": {"b": [2]}}'
)


def archive(path, manifest, array):
    with zipfile.ZipFile(path, "w") as file:
        file.writestr("model.json", manifest)
        file.writestr("weights.npy", array)
    return path


def npy(array):
    np.save(buffer := io.BytesIO(), array)
    return buffer.getvalue()


def test_a_version_1_model_opens_and_is_saved_the_same(tmp_path):
    save_model(load_model(archive(tmp_path / "old", VERSION_1, npy(np.eye(2)))), tmp_path / "new")
    model = load_model(tmp_path / "new")
    assert (model.method, model.card, model.settings) == ("m", {"a": 1}, {"b": [2]})
    assert model.arrays["weights"].tolist() == [[1, 0], [0, 1]]
    save_model(Model("m"), tmp_path / "bare")
    assert load_model(tmp_path / "bare").arrays == {}


@pytest.mark.parametrize(
    ("manifest", "array", "message"),
    [
        (VERSION_1, npy(np.array([print], dtype=object)), "allow_pickle"),
        (
            VERSION_1,
            npy(np.zeros(3)).replace(b"(3,), }" + b" " * 12, b"(3000000000000,), }"),
            "more than 1 GB",
        ),
        (VERSION_1.replace('"version": 1', '"version": 2'), npy(np.zeros(1)), "newer Somnomark"),
        ("[]", b"", "not a Somnomark model"),
    ],
    ids=["pickle", "absurd size", "newer", "no manifest"],
)
def test_a_model_that_cannot_be_trusted_is_refused(tmp_path, manifest, array, message):
    with pytest.raises(InputError, match=message):
        load_model(archive(tmp_path / "bad", manifest, array))
