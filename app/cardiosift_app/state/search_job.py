"""The worker's side of the beat search: what it is asked for, and what it leaves in the label store."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from cardiosift.beats import Beats
from cardiosift.heartbeats.auto.result import ARRAYS_VERSION, AutoResult
from cardiosift.heartbeats.auto.species import SPECIES
from cardiosift.labels.derived import pack, unpack
from cardiosift.labels.editor import LabelEditor
from cardiosift.labels.method_names import method_on
from cardiosift.progress import Progress, part_of
from cardiosift.recording import Recording

if TYPE_CHECKING:
    from cardiosift.heartbeats.auto.absence import Absence
    from cardiosift.heartbeats.auto.detector import AutoSearch

CHOICES, CHOICES_VERSION = "auto choices", 1
FINDINGS = "auto findings"
FEWEST_BLOCKS = 4  # a recording with fewer is done before its parts would be of use
SEARCH_SHARE = 0.8  # of the work; typing the beats is the rest


@dataclass(frozen=True)
class Choices:
    """What a person has told `auto` about one recording. They hold for every rater, as suggestions do."""

    species: str = "human"
    example_s: float | None = None

    @classmethod
    def kept_by(cls, editor: LabelEditor) -> Choices:
        if (data := editor.derived(CHOICES, version=CHOICES_VERSION)) is None:
            return cls()
        arrays = unpack(data)
        species = str(arrays["species"])
        return cls(species if species in SPECIES else cls.species, *arrays["example_s"].tolist())

    def keep(self, editor: LabelEditor) -> None:
        examples = np.array([] if self.example_s is None else [self.example_s])
        editor.keep_derived(
            CHOICES, pack({"species": self.species, "example_s": examples}), version=CHOICES_VERSION
        )

    def method(self, leads: Recording) -> str:
        """Return the name under which the suggestions are stored, and which reports show."""
        told = [self.species] * (self.species != Choices.species)
        told += [] if self.example_s is None else [f"example at {self.example_s:.3f} s"]
        return method_on(f"auto ({', '.join(told)})" if told else "auto", leads)


@dataclass(eq=False)
class SearchJob:
    """`in_view` gives the seconds in view, and `stored` hears of each stretch that gets its beats early."""

    editor: LabelEditor
    leads: Recording
    choices: Choices
    in_view: Callable[[], tuple[float, float]]
    stored: Callable[[tuple[int, int]], object]
    found: AutoResult | None = None

    @cached_property
    def search(self) -> AutoSearch:
        from cardiosift.heartbeats.auto.detector import AutoSearch  # slow to load, so it loads in the worker

        return AutoSearch(self.leads, species=self.choices.species, example_s=self.choices.example_s)

    def recall(self, progress: Progress) -> AutoResult | None:
        data = self.editor.derived(FINDINGS, version=ARRAYS_VERSION, basis=self.choices.method(self.leads))
        self.found = None if data is None else AutoResult.from_arrays(unpack(data))
        return self.found

    def stretch(self, start: int, stop: int) -> AutoResult:
        """Return the findings between two samples, searching only if they are not yet known."""
        return self.found.between(start, stop) if self.found else self.search.stretch(start, stop)

    def suggest(self, progress: Progress) -> tuple[AutoResult, Absence | None]:
        """Search and store the suggestions. Return the findings, and why there are none if that is so."""
        from cardiosift.heartbeats.auto.absence import explain_absence
        from cardiosift.heartbeats.auto.view_first import ViewFirst

        leads, species, search = self.leads, self.choices.species, self.search
        is_long = len(search.numbers) >= FEWEST_BLOCKS
        work = ViewFirst(search, self._samples_in_view, self._store_part if is_long else lambda _: None)
        self.found = found = work.run(part_of(progress, 0, SEARCH_SHARE))

        def still_serving(share: float) -> None:
            part_of(progress, SEARCH_SHARE, 1)(share)
            work.serve()

        beats = self._typed(found.beats, still_serving)
        progress(1.0)
        method = self.choices.method(leads)
        self.editor.set_suggestions(beats, method)
        self.editor.keep_derived(FINDINGS, pack(found.to_arrays()), version=ARRAYS_VERSION, basis=method)
        return found, explain_absence(leads, found.beats, species=species)

    def _samples_in_view(self) -> tuple[int, int]:
        start_s, stop_s = self.in_view()
        return round(start_s * self.leads.fs), round(stop_s * self.leads.fs)

    def _store_part(self, part: AutoResult) -> None:
        ratio = self.editor.recording.fs / self.leads.fs
        start, stop = round(part.windows[0].start * ratio), round(part.windows[-1].stop * ratio)
        beats = self._typed(part.beats, lambda _: None).at_rate(self.editor.recording.fs).between(start, stop)
        self.editor.set_suggestions(
            beats, f"{self.choices.method(self.leads)}, in part", start=start, stop=stop
        )
        self.stored((start, stop))

    def _typed(self, beats: Beats, progress: Progress) -> Beats:
        from cardiosift.review.suggesting import suggest_types

        return suggest_types(self.leads, beats, progress=progress)
