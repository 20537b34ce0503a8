import pickle

import numpy as np
import pytest
import sklearn
import skops.io
from sklearn.svm import SVC

from cardiosift.errors import ModelError
from cardiosift.quality.model import QualityModel, Recipe
from cardiosift.quality.model_file import load_model, save_model


def model_of(segments, classifier="logistic"):
    recipe = Recipe(classifier, ("apen_raw", "background", "std_swt_3"), seed=3)
    return QualityModel(
        recipe,
        segments.values,
        segments.good,
        segments.groups,
        ("calibrated at 250 Hz",),
        False,
        {"bacc": 0.9, "prec": np.nan},
        ("A note.",),
    )


@pytest.fixture
def saved(segments, tmp_path):
    save_model(model_of(segments), tmp_path / "model.skops")
    return tmp_path / "model.skops"


@pytest.mark.parametrize("classifier", ["logistic", "fine-gaussian-svm", "weighted-knn", "rusboosted-trees"])
def test_a_loaded_model_is_the_saved_one(segments, tmp_path, classifier):
    model = model_of(segments, classifier)
    save_model(model, tmp_path / "model")
    loaded = load_model(tmp_path / "model")
    np.testing.assert_array_equal(loaded.p_good(segments.values * 1.2), model.p_good(segments.values * 1.2))
    for name in ("recipe", "devices", "usable_is_good", "notes"):
        assert getattr(loaded, name) == getattr(model, name)
    assert loaded.scores["bacc"] == 0.9


def test_a_model_outlives_scikit_learn_and_says_if_it_then_judges_differently(saved, monkeypatch):
    monkeypatch.setattr(sklearn, "__version__", "9.0")
    assert load_model(saved).refit_note == ""
    content = skops.io.load(saved)
    content["training"]["judged_good"][:12] ^= True
    skops.io.dump(content, saved)
    assert "judges 10.0% of its training segments differently" in load_model(saved).refit_note


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda content: content.update(version=3), "newer CardioSift"),
        (lambda content: content.update(format="other"), "something else"),
        (lambda content: content["preprocessing"].update(fs=128), "other features"),
        (lambda content: content.update(features=["nonsense"]), "damaged"),
        (lambda content: content.update(features=[]), "damaged"),
        (lambda content: content.pop("training"), "damaged"),
        (lambda content: content["training"].update(good=np.ones(3, dtype=bool)), "damaged"),
        (lambda content: content.update(extra=SVC()), "not a trusted type"),
        (lambda content: content.update(extra=print), "not a trusted type"),
    ],
)
def test_a_changed_file_is_refused(saved, change, message):
    content = skops.io.load(saved)
    change(content)
    skops.io.dump(content, saved)
    with pytest.raises(ModelError, match=message):
        load_model(saved)


@pytest.mark.parametrize(
    "spoil", [lambda _: b"", lambda _: b"a,b\n", lambda _: pickle.dumps({}), lambda whole: whole[:-99]]
)
def test_a_file_that_is_no_model_is_named(saved, spoil):
    saved.write_bytes(spoil(saved.read_bytes()))
    with pytest.raises(ModelError, match=r"model\.skops is not a CardioSift quality model"):
        load_model(saved)


def test_a_model_that_starts_from_the_default_judge_says_if_that_has_changed(segments, saved, monkeypatch):
    model = QualityModel(Recipe(start="judge_trusted"), segments.values, segments.good, segments.groups)
    save_model(model, path := saved.with_name("adapted.skops"))
    np.testing.assert_array_equal(load_model(path).p_good(segments.values), model.p_good(segments.values))
    assert load_model(path).refit_note == ""
    monkeypatch.setattr("cardiosift.quality.model_file.judge_edition", lambda: "later")
    assert "another release's default judge" in load_model(path).refit_note
    assert load_model(saved).refit_note == ""
