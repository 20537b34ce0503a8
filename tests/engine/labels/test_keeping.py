"""Two people of one name exchange, merge, and lose files and stores. No label is lost, doubled or changed."""

import tempfile
from dataclasses import replace
from itertools import count
from pathlib import Path

import numpy as np
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

from cardiosift.beats import Beats
from cardiosift.labels.exchange.exporting import export_labels
from cardiosift.labels.exchange.importing import import_labels
from cardiosift.labels.spans import QualitySpan
from cardiosift.labels.store import LabelStore
from cardiosift.recording import Recording

SIGNAL = np.random.default_rng(0).normal(size=(1, 9000))
people = st.sampled_from([0, 1])
KINDS = [
    *(("beat", origin) for origin in ("hand", "family", "accepted", "imported")),
    *(("grade", origin) for origin in ("hand", "accepted", "imported")),
    ("marker", "hand"),
]


def labels_of(sheet):
    marks = sheet.beats()
    return sorted(
        [
            *(
                (sample, "beat", origin)
                for sample, origin in zip(marks.beats.samples, marks.origins, strict=True)
            ),
            *((span.start, "grade", span.origin) for span in sheet.spans()),
            *((marker.start, "marker", marker.origin) for marker in sheet.markers()),
        ]
    )


class Keeping(RuleBasedStateMachine):
    """`known[holder][author]` is what one person's store should have of each one's work."""

    def __init__(self):
        super().__init__()
        self.scratch = tempfile.TemporaryDirectory()
        self.folders = [Path(self.scratch.name).resolve() / name for name in ("first", "second")]
        self.numbers, self.known = count(1), [[[], []], [[], []]]
        for folder in self.folders:
            folder.mkdir()
        self.write(4000)
        self.stores = list(map(LabelStore.for_folder, self.folders))
        for who in (0, 1):
            self.label(who, KINDS[0], "A")

    def teardown(self):
        for store in self.stores:
            store.close()
        self.scratch.cleanup()

    def write(self, samples):
        recording = Recording.from_array(SIGNAL[:, :samples], 100, name="a")
        self.recordings = [replace(recording, path=folder / "a.bin") for folder in self.folders]
        for each in self.recordings:
            each.path.write_bytes(each.read().tobytes())

    def sheets(self, who):
        store, recording = self.stores[who], self.recordings[who]
        return {rater: labels_of(store.sheet(recording, rater)) for rater in store.raters(recording)}

    def name(self, who):
        return next(rater for rater, labels in self.sheets(who).items() if labels == self.known[who][who])

    @rule(who=people, kind=st.sampled_from(KINDS))
    def label(self, who, kind, name=None):
        editor = self.stores[who].editor(self.recordings[who], name or self.name(who))
        at, (what, origin) = 20 * next(self.numbers), kind
        if what == "marker":
            editor.add_marker(at, "note")
        elif what == "grade":
            editor.put({}, [QualitySpan(at, at + 20, "bad")], origin=origin, action="Grade")
        else:
            editor.put({"heart": Beats.at(at, 100)}, origin=origin, action="Beat", within=(at, at + 1))
        self.known[who][who] = [*self.known[who][who], (at, *kind)]

    @rule(who=people, format=st.sampled_from(["csv", "wfdb", "edf"]))
    def export_and_import(self, who, format):
        store, recording, name = self.stores[who], self.recordings[who], self.name(who)
        out = Path(self.scratch.name) / str(next(self.numbers))
        paths = export_labels(store.sheet(recording, name), recording, out, format=format).paths
        for path in paths:
            import_labels(store, recording, path, rater=name)
        if format == "csv":
            with LabelStore.for_folder(out) as fresh:
                for path in paths:
                    import_labels(fresh, recording, path)
                assert labels_of(fresh.sheet(recording, name)) == self.known[who][who]

    @rule(who=people)
    def merge(self, who):
        self.stores[who].merge(self.folders[1 - who])
        self.known[who][1 - who] = self.known[1 - who][1 - who]

    @rule(who=people)
    def rename(self, who):
        self.stores[who].rename_rater(self.name(who), f"B{next(self.numbers)}")

    @precondition(lambda self: self.recordings[0].samples < SIGNAL.size)
    @rule(kind=st.none() | st.sampled_from(KINDS), merge_between=st.booleans())
    def grow(self, kind, merge_between):
        """Both files grow. One person may label the new file, and the other merge, before carrying over."""
        name = self.name(0)
        self.write(self.recordings[0].samples + 1000)
        if kind:
            self.label(0, kind, name)
        for who, (store, recording) in enumerate(zip(self.stores, self.recordings, strict=True)):
            if who and merge_between:
                self.merge(who)
            for earlier in store.earlier_labels(recording):
                assert earlier.fits
                store.carry_over(earlier, recording)
            assert store.earlier_labels(recording) == []

    @rule(who=people, spells=st.sampled_from([0, 1, 4]))
    def lose_the_store(self, who, spells):
        name = self.name(who)
        self.stores[who].close()
        self.stores[who].path.unlink()
        for _ in range(spells):
            with LabelStore.for_folder(self.folders[who]) as self.stores[who]:
                self.label(who, KINDS[1], name)
        self.stores[who] = LabelStore.for_folder(self.folders[who])
        if not spells:
            self.merge(who)
        self.stores[who].restore_lost()

    @invariant()
    def each_store_holds_each_ones_work_once(self):
        for who in (0, 1):
            assert sorted(self.sheets(who).values()) == sorted(filter(None, self.known[who]))


TestKeeping = Keeping.TestCase
TestKeeping.settings = settings(max_examples=12, stateful_step_count=12, phases=[Phase.generate])
