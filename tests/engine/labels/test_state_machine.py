"""Edits, undo, redo and reopening, against a model of dictionaries with one entry per sample."""

import copy
import tempfile
from dataclasses import dataclass, field

import numpy as np
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

from cardiosift.beats import Beats
from cardiosift.labels.spans import QUALITIES
from cardiosift.labels.store import LabelStore
from cardiosift.recording import Recording

LENGTH, FS, SAME_BEAT, DOUBLE = 60, 20, 3, 1
RECORDING = Recording.from_array(np.random.default_rng(0).normal(size=(2, LENGTH)), FS)

samples = st.integers(0, LENGTH - 1)
ranges = st.tuples(samples, st.integers(1, LENGTH)).map(lambda r: range(r[0], min(r[0] + r[1], LENGTH)))
symbols = st.sampled_from("NV")
channels = st.sampled_from([None, 0, 1])


@dataclass
class Model:
    beats: dict = field(default_factory=dict)
    removed: set = field(default_factory=set)
    grades: dict = field(default_factory=dict)
    picked: dict = field(default_factory=dict)

    def place(self, sample, symbol):
        self.beats = {at: beat for at, beat in self.beats.items() if abs(at - sample) > DOUBLE}
        self.beats[sample] = (symbol, "hand")


def clear_of(sample, others):
    return all(abs(sample - other) > SAME_BEAT for other in others)


class Labelling(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.folder = tempfile.TemporaryDirectory()
        self.model, self.machine = Model(), set()
        self.open()

    def open(self):
        self.store = LabelStore.for_folder(self.folder.name)
        self.editor = self.store.editor(RECORDING, "A")
        self.past, self.future = [], []

    def teardown(self):
        self.store.close()
        self.folder.cleanup()

    def visible(self):
        model = self.model
        picked = {sample for sample, is_beat in model.picked.items() if is_beat}
        offered = picked | {at for at in self.machine if at not in model.picked and clear_of(at, picked)}
        hidden = set()
        for label in [*model.beats, *model.removed]:
            nearby = [at for at in sorted(offered) if abs(at - label) <= SAME_BEAT]
            hidden |= {min(nearby, key=lambda at: abs(at - label), default=None)}
            hidden |= {at for at in nearby if label in model.beats and abs(at - label) <= DOUBLE}
        pending = dict.fromkeys(offered - hidden, ("N", "suggested"))
        return pending | model.beats

    def step(self, edit, happens):
        assert (edit is not None) == bool(happens)
        if happens:
            self.past.append(copy.deepcopy(self.model))
            self.future.clear()

    @rule(where=ranges, found=st.sets(samples, max_size=12))
    def detect(self, where, found):
        self.editor.set_suggestions(Beats.at(list(found), FS), "auto", start=where.start, stop=where.stop)
        self.machine = (self.machine - set(where)) | (found & set(where))

    @rule(where=ranges, found=st.sets(samples, max_size=12))
    def pick(self, where, found):
        self.step(self.editor.pick_component(where.start, where.stop, 1, Beats.at(list(found), FS)), True)
        self.model.picked |= {sample: sample in found for sample in where}

    @rule(sample=samples, symbol=symbols)
    def add(self, sample, symbol):
        self.step(self.editor.add_beat(sample, symbol), True)
        self.model.place(sample, symbol)

    @precondition(lambda self: self.visible())
    @rule(which=samples, to=samples)
    def move(self, which, to):
        visible = self.visible()
        sample = sorted(visible)[which % len(visible)]
        self.step(self.editor.move_beat(sample, to), sample != to)
        if sample != to:
            self.model.beats.pop(sample, None)
            self.model.removed.add(sample)
            self.model.place(to, visible[sample][0])

    @rule(where=ranges, symbol=symbols)
    def retype(self, where, symbol):
        changed = [
            at
            for at, (old, origin) in self.visible().items()
            if at in where and (old != symbol or origin != "hand")
        ]
        self.step(self.editor.retype_beats(where.start, where.stop, symbol), changed)
        self.model.beats |= dict.fromkeys(changed, (symbol, "hand"))

    @rule(where=ranges)
    def delete(self, where):
        gone = set(self.visible()) & set(where)
        self.step(self.editor.delete_beats(where.start, where.stop), gone)
        self.model.removed |= gone
        self.model.beats = {at: beat for at, beat in self.model.beats.items() if at not in gone}

    @rule(where=ranges)
    def accept(self, where):
        pending = (set(self.visible()) - set(self.model.beats)) & set(where)
        self.step(self.editor.accept_beats(where.start, where.stop), pending)
        self.model.beats |= dict.fromkeys(pending, ("N", "accepted"))

    @precondition(lambda self: self.visible())
    @rule(which=st.sets(samples, min_size=1, max_size=8), verb=st.sampled_from("VNxs"), by=st.integers(-6, 6))
    def edit_many(self, which, verb, by):
        """What was done alone must stay, and one undo must bring back the rest, as the invariant checks."""
        places = sorted({*self.visible(), *self.model.removed})
        chosen = [places[index % len(places)] for index in which]
        if verb == "s":
            edit = self.editor.shift_beats(chosen, by)
        else:
            edit = self.editor.reject_beats(chosen) if verb == "x" else self.editor.type_beats(chosen, verb)
        marks = self.editor.beats()
        alone = marks.take(marks.alone).beats
        by_hand = {at: symbol for at, (symbol, origin) in self.model.beats.items() if origin == "hand"}
        assert dict(zip(alone.samples, alone.symbols, strict=True)) == by_hand
        if edit:
            self.editor.undo()
            self.reopen()

    @rule(where=ranges, quality=st.sampled_from(QUALITIES), channel=channels)
    def grade(self, where, quality, channel):
        self.step(self.editor.label_quality(where.start, where.stop, quality, channel=channel), True)
        self.model.grades |= {(channel, sample): QUALITIES.index(quality) for sample in where}

    @rule(where=ranges, channel=channels)
    def clear(self, where, channel):
        gone = [key for key in self.model.grades if key[1] in where and channel in (None, key[0])]
        self.step(self.editor.clear_quality(where.start, where.stop, channel=channel), gone)
        for key in gone:
            del self.model.grades[key]

    @rule(times=st.integers(1, 3))
    def undo(self, times):
        for _ in range(times):
            assert (self.editor.undo() is not None) == bool(self.past)
            if self.past:
                self.future.append(self.model)
                self.model = self.past.pop()

    @precondition(lambda self: self.future)
    @rule()
    def redo(self):
        assert self.editor.redo()
        self.past.append(self.model)
        self.model = self.future.pop()

    @rule()
    def reopen(self):
        self.store.close()
        self.open()

    @invariant()
    def store_agrees_with_model(self):
        for start, stop in ((0, LENGTH), (20, 35)):
            marks = self.editor.beats(start, stop)
            found = zip(
                marks.beats.samples, zip(marks.beats.symbols, marks.origins, strict=True), strict=True
            )
            assert list(found) == sorted(item for item in self.visible().items() if start <= item[0] < stop)
        grades = self.model.grades
        expected = [
            [grades.get((row, at), grades.get((None, at), -1)) for at in range(LENGTH)] for row in (0, 1)
        ]
        assert self.editor.segment_quality(np.arange(LENGTH + 1)).tolist() == expected


TestLabelling = Labelling.TestCase
TestLabelling.settings = settings(max_examples=25, stateful_step_count=30)
