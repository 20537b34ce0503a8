"""Files that the release wrote open whole."""

import json
import shutil

import numpy as np
import pytest

import cardiosift as cs
from cardiosift.io.remembered import remembered_options
from cardiosift_app.state.preferences import Preferences

from .surface import sheet_content


@pytest.mark.parametrize("way", ["opened", "read only", "merged"])
def test_its_label_store_opens_whole(released, expected, tmp_path, way):
    recording = cs.open_recording(released / "walk.hea")
    file = released / "cardiosift-labels.sqlite"
    before = file.read_bytes()
    with cs.LabelStore.at(tmp_path if way == "merged" else released, read_only=way == "read only") as store:
        if way == "merged":
            store.merge(released)
        found = {rater: sheet_content(store.sheet(recording, rater)) for rater in store.raters()}
    assert found == expected("labels")
    assert way == "opened" or file.read_bytes() == before


def test_its_label_store_takes_edits(released, expected):
    recording = cs.open_recording(released / "walk.hea")
    with cs.LabelStore.for_folder(released) as store:
        editor = store.editor(recording, "A")
        editor.retype_beats(0, 7500, "S")
        assert set(editor.beats().beats.symbols) == {"S"}
        editor.undo()
        assert sheet_content(editor) == expected("labels")["A"]


def test_its_quality_model_judges_as_it_did(released, expected):
    model, then = cs.load_model(released / "quality.skops"), expected("model")
    assert (model.recipe.classifier, list(model.recipe.features)) == (then["classifier"], then["features"])
    assert (list(model.notes), list(model.devices)) == (then["notes"], then["devices"])
    assert dict(model.scores) == pytest.approx(then["scores"], nan_ok=True)
    assert model.good.tolist() == then["good"]
    judged = cs.predict_quality(cs.open_recording(released / "walk.hea"), model)
    np.testing.assert_allclose(judged.p_good, then["p_good"], atol=0.01)


def test_its_preferences_are_read_and_kept(released, user_home):
    (user_home / "config").mkdir()
    shutil.copy(released / "preferences.json", user_home / "config")
    then = json.loads((released / "preferences.json").read_text())
    del then["version"]
    Preferences().set("a later setting", 7)
    preferences = Preferences()
    assert {key: preferences.get(key, type(value)()) for key, value in then.items()} == then
    assert (preferences.get("rater", ""), preferences.get("a later setting", 0)) == ("Zoë", 7)


def test_its_import_answers_still_open_their_file(released, user_home):
    table = released / "night.csv"
    answers = (released / "import-answers.json").read_text()
    (user_home / "config").mkdir()
    here = answers.replace('"/recordings/night.csv"', json.dumps(str(table)))
    (user_home / "config" / "import-answers.json").write_text(here)
    options = remembered_options(table)
    assert (options.separator, options.decimal, options.encoding) == ("semicolon", "comma", "cp1252")
    assert (options.skip_rows, options.time_column) == (1, "none")
    recording = cs.open_recording(table, options)
    described = [(each.name, each.kind, each.unit, each.fs, each.samples) for each in recording.channels]
    assert described == [("Brust", "ecg", "mV", 125, 250), ("Arm", "ppg", "", 125, 250)]
