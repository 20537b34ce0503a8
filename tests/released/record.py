"""Write this folder's fixtures. It is run once, on the code of the release that they stand for:

    PYTHONPATH=RELEASE/engine:RELEASE/app:RELEASE/resources python tests/released/record.py

`aef67e9/` was written by that commit, and is never written again. All its signals are simulated.
"""

import json
import os
import shutil
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

import numpy as np
import wfdb
from surface import columns, commands, public_names, sheet_content, write_inputs

import cardiosift as cs
from cardiosift.io.remembered import remember_options
from cardiosift_app.state.preferences import Preferences

TARGET = Path(__file__).parent / "aef67e9"
STAND_IN = "/recordings"
"""Takes the place of the folder in which the files were written."""

PREFERENCES = {
    "rater": "Zoë",
    "view": "Inspect",
    "theme": "dark",
    "blind": True,
    "worklist": False,
    "segment_s": 5.0,
    "usable_is_good": False,
    "label_format": "wfdb",
    "recent": [f"{STAND_IN}/walk.hea", STAND_IN],
    "results_folder": f"{STAND_IN}/results",
    "dismissed_hints": ["Label"],
    "compared_methods": ["auto", "jade"],
    "draft_notes": {"0123456789abcdef0123456789abcdef 0 2500 None Zoë": "coughing"},
    "pulse_roles": {json.dumps([STAND_IN, ["ch1", "unknown"]]): ["ppg"]},
}


def label_store(folder):
    made = cs.simulate_array(duration_s=30, fs=250, leads=2, motion=0.3)
    signals = np.ascontiguousarray(made.recording.read().T)
    wfdb.wrsamp("walk", 250, ["mV"] * 2, ["I", "II"], signals, fmt=["16"] * 2, write_dir=str(folder))
    recording, at = cs.open_recording(folder / "walk.hea"), made.beats.samples
    with cs.LabelStore.for_folder(folder) as store:
        first, second = store.editor(recording, "A"), store.editor(recording, "Zoë")
        first.set_suggestions(cs.Beats.at(at, 250, confidence=np.linspace(0.5, 1, len(at))), "auto on I, II")
        first.accept_beats(0, 2500)
        first.retype_beats(at[2], at[2] + 1, "V")
        first.move_beat(at[4], at[4] + 5)
        first.delete_beats(at[6], at[6] + 1)
        first.add_beat(300, track="fetus1")
        first.pick_component(5000, 7500, 1, cs.Beats.at(at[at >= 5000] + 2, 250), settings="example")
        first.label_quality(0, 2500, "good")
        first.label_quality(1000, 1500, "bad", channel=1, note="=loose électrode")
        first.accept_quality([cs.QualitySpan(2500, 5000, "usable")])
        first.remember_position(2500)
        second.put(
            {"heart": made.beats}, [cs.QualitySpan(0, 7500, "good")], origin="imported", action="Import"
        )
        second.mark_finished()
        content = {rater: sheet_content(store.sheet(recording, rater)) for rater in store.raters()}
    with closing(sqlite3.connect(store.path, isolation_level=None)) as connection:
        connection.execute("UPDATE settings SET value = ? WHERE name = 'folder'", [STAND_IN])
        connection.execute("VACUUM")
    for path in (store.path, folder / "walk.hea", folder / "walk.dat"):
        shutil.copy(path, TARGET)
    return content


def quality_model(inputs):
    model = cs.train_quality(cs.read_labelled_segments(inputs / "graded" / "labels.csv")).model
    cs.save_model(model, TARGET / "quality.skops")
    return {
        "classifier": model.recipe.classifier,
        "features": model.recipe.features,
        "scores": dict(model.scores),
        "notes": model.notes,
        "devices": model.devices,
        "good": model.good.tolist(),
        "p_good": cs.predict_quality(cs.open_recording(TARGET / "walk.hea"), model).p_good.tolist(),
    }


def settings(folder, home):
    table = folder / "night.csv"
    rows = (f"{value:.3f};{-value:.3f}\n".replace(".", ",") for value in cs.simulate_ecg(2, 125).signal)
    table.write_text("Gerät 7\nBrust;Arm\n" + "".join(rows), encoding="cp1252")
    corrections = {"kinds": (("*", "ecg"), ("Arm", "ppg")), "units": (("Brust", "mV"),)}
    layout = {"separator": "semicolon", "decimal": "comma", "skip_rows": 1, "time_column": "none"}
    remember_options(table, cs.ReadOptions(fs=125, encoding="cp1252", **layout, **corrections))
    preferences = Preferences()
    for key, value in PREFERENCES.items():
        preferences.set(key, value)
    shutil.copy(table, TARGET)
    for path in (home / "config").iterdir():
        (TARGET / path.name).write_text(path.read_text().replace(str(folder), STAND_IN))


def main():
    TARGET.mkdir()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name).resolve()
        os.environ["CARDIOSIFT_HOME"] = str(folder / "home")
        inputs = write_inputs(folder / "inputs")
        expected = {"labels": label_store(folder), "model": quality_model(inputs)}
        settings(folder, folder / "home")
        expected |= {"names": public_names(), "commands": commands(), "columns": columns(inputs)}
    for part, content in expected.items():
        lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in content.items())
        (TARGET / f"expected-{part}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    main()
