"""What scripts can rely on, described as plain data: names, arguments, flags, columns and stored labels."""

import argparse
import contextlib
import csv
import dataclasses
import importlib
import inspect
import io
import json
import re

import numpy as np
import wfdb

import cardiosift as cs
from cardiosift_app.cli import COMMANDS, main

RUNS = {
    "info": "info one.hea --json",
    "detect": "detect one.hea --method raw --out OUT",
    "fetal": "fetal twins.hea --fetuses 2 --out OUT",
    "pulse": "pulse wrist.hea --ppg 1,2 --acc 3,4,5 --method causal --out OUT",
    "quality train": "quality train graded/labels.csv --classifiers linear-svm --out OUT/model.skops --json",
    "quality predict": "quality predict one.hea --out OUT",
    "export": "export one.hea --out OUT/leads.csv",
    "labels export": "labels export one.hea --rater A --out OUT",
    "labels compare": "labels compare . --json --disagreements OUT/disagreements.csv",
    "study selection": "study selection one.hea --segments 1 --out OUT",
    "study arrays": "study arrays one.hea --windows 10 --out OUT",
    "study contrasts": "study contrasts --trials 1 --lengths 4 --rate-length 4 --out OUT",
    "study pulse": "study pulse wrist.hea --ppg 1,2 --acc 3,4,5 --ecg 6 --methods causal --out OUT",
    "study quality": "study quality graded/labels.csv --classifiers logistic --heart-rate one.hea --out OUT",
}
"""The commands whose columns are held, on the files of `write_inputs`."""


def public_names():
    """Describe each public name and its members, and the members of what a label store hands out."""
    from cardiosift.labels.editor import LabelEditor
    from cardiosift.labels.marks import BeatMarks

    things = {name: getattr(cs, name) for name in cs.__all__}
    described = {}
    for name, thing in (things | {"LabelEditor": LabelEditor, "BeatMarks": BeatMarks}).items():
        described[name] = _parameters(thing) if name in things else None
        if inspect.isclass(thing):
            fields = (
                [item.name for item in dataclasses.fields(thing)] if dataclasses.is_dataclass(thing) else []
            )
            for member in sorted({*dir(thing), *fields} - set(dir(Exception))):
                if not member.startswith("_"):
                    described[f"{name}.{member}"] = _parameters(getattr(thing, member, None))
    return described


def _parameters(thing):
    """Return the name, the kind and whether it is optional, for each parameter of what can be called."""
    try:
        parameters = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return None
    return [[each.name, each.kind.name, each.default is not each.empty] for each in parameters]


def commands():
    """Describe each command's flags and positional arguments."""
    described, waiting = {}, ["window", *COMMANDS]
    for command in waiting:
        parser = argparse.ArgumentParser()
        importlib.import_module(f"cardiosift_app.cli.{command.replace(' ', '.')}").add_arguments(parser)
        positions = [action for action in parser._actions if not action.option_strings]
        for action in parser._actions:
            for flag in action.option_strings or [f"#{positions.index(action) + 1}"]:
                choices = action.choices and [str(choice) for choice in action.choices]
                described[f"{command} {flag}"] = [action.nargs, action.required, choices]
            if action.dest == "command":
                waiting += [f"{command} {choice}{'_' * (choice == 'import')}" for choice in action.choices]
    return described


def write_inputs(folder):
    graded = folder / "graded"
    graded.mkdir(parents=True)
    made = cs.simulate_array(duration_s=20, fs=250, leads=2, motion=0)
    _write(folder, "one", made.recording.read())
    wfdb.wrann("one", "atr", made.beats.samples, list(made.beats.symbols), write_dir=str(folder))
    _write(folder, "twins", cs.simulate_twins(duration_s=10, fs=250).recording.read())
    _write(folder, "wrist", cs.simulate_wrist(duration_s=20, activities=["walking"]).recording.read())
    rows = ["record,channel,start_s,end_s,quality"]
    for seed, name in enumerate("abcdefgh"):
        noise = np.random.default_rng(seed).normal(size=10000) * np.repeat([0.01, 0.5, 0.02, 0.6], 2500)
        _write(graded, name, [cs.simulate_ecg(40, 250, bpm=60 + 4 * seed, seed=seed).signal + noise])
        rows += [f"{name},1,{s},{s + 10},{'bad' if s % 20 else 'good'}" for s in range(0, 40, 10)]
    (graded / "labels.csv").write_text("\n".join(rows))
    with cs.LabelStore.for_folder(folder) as store:
        for rater, grade in (("A", "good"), ("B", "bad")):
            editor = store.editor(cs.open_recording(folder / "one.hea"), rater)
            editor.put({"heart": made.beats}, [cs.QualitySpan(0, 2500, grade)], origin="hand", action="Label")
    return folder


def _write(folder, name, signals):
    count = len(signals)
    names = [f"ECG{number + 1}" for number in range(count)]
    table = np.ascontiguousarray(np.transpose(signals))
    wfdb.wrsamp(name, 250, ["mV"] * count, names, table, fmt=["16"] * count, write_dir=str(folder))


def columns(inputs, runs=RUNS):
    """Run commands, and return the header of each table that they write and the keys of their JSON."""
    described = {}
    for command in runs:
        out = inputs.parent / command.replace(" ", "-")
        out.mkdir()
        words = [re.sub("^OUT", lambda _, out=out: str(out), word) for word in RUNS[command].split()]
        with contextlib.chdir(inputs), contextlib.redirect_stdout(io.StringIO()) as printed:
            assert main(words) == 0, command
        if "--json" in words:
            described[f"{command}: JSON"] = sorted(set(_keys(json.loads(printed.getvalue()))))
        for path in sorted(out.glob("[!.]*")):
            is_table = path.suffix == ".csv"
            lines = path.read_text(encoding="utf-8").splitlines() if is_table else [""]
            described[f"{command}: {path.name}"] = next(csv.reader(lines))
    return described


def _keys(node, prefix=""):
    if isinstance(node, dict):
        for key, value in node.items():
            yield prefix + key
            yield from _keys(value, f"{prefix}{key}.")
    elif isinstance(node, list):
        for value in node:
            yield from _keys(value, prefix)


def sheet_content(sheet):
    """Return everything that a rater's sheet says, as JSON would give it back."""
    span_fields = ("start", "stop", "quality", "channel", "note", "origin", "rater", "made_at")
    content = {
        "spans": [[getattr(span, name) for name in span_fields] for span in sheet.spans()],
        "picks": [[pick.start, pick.stop, pick.component, pick.settings] for pick in sheet.picks()],
        "method": sheet.suggestion_method(),
        "place": [sheet.position, sheet.finished],
    }
    for track in sheet.tracks():
        marks = sheet.beats(track=track)
        beats, made_at = marks.beats, np.floor(1000 * np.nan_to_num(marks.made_at)) / 1000
        parts = (beats.samples, beats.symbols, beats.confidence, marks.origins, made_at)
        content[track] = [part.tolist() for part in (*parts, sheet.removed_beats(track=track))]
    return content
