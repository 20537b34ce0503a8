"""Detect the beats of a recording a minute at a time, in any order, in memory that does not grow with it."""

import threading
from dataclasses import replace
from functools import lru_cache

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.beats import Beats
from cardiosift.errors import AnalysisError, SettingError, choose
from cardiosift.heartbeats.auto.bands import Block, bridge_dead_stretches, prepare_block
from cardiosift.heartbeats.auto.deciding import decide_block
from cardiosift.heartbeats.auto.describing import describe_windows, rejected_candidates, weigh_beats
from cardiosift.heartbeats.auto.example import Guide, follow_example, learn_example
from cardiosift.heartbeats.auto.one_thread import one_blas_thread
from cardiosift.heartbeats.auto.placing import place_beats
from cardiosift.heartbeats.auto.result import AutoResult, AutoWindow, join_results
from cardiosift.heartbeats.auto.rhythm import REFRACTORY_S, SAME_BEAT_S
from cardiosift.heartbeats.auto.shapes import MOST_SHAPES, Shape
from cardiosift.heartbeats.auto.species import SPECIES
from cardiosift.progress import Progress, no_progress
from cardiosift.recording import Recording

WINDOW_S = 10.0
BLOCK_WINDOWS = 6
MARGIN_S = 1.5  # read on each side of a block, for filters and context
SHORTEST_S = 0.5
LOWEST_FS = 50.0  # Hz; below it most of a QRS complex is lost
SURVEYED_BLOCKS = 6
RECENT_BLOCKS = 16  # that `stretch` remembers
USUAL_CONFIDENCE = 0.95  # of the median beat, in a block whose commonest shape may guide the others


def detect_auto(
    recording: Recording,
    *,
    species: str = "human",
    example_s: float | None = None,
    progress: Progress = no_progress,
) -> AutoResult:
    """Find the heartbeats in a recording's ECG leads. Confidence is the probability that a beat is real."""
    search = AutoSearch(recording, species=species, example_s=example_s)
    progress(0.0)
    parts = []
    for done, number in enumerate(search.numbers, start=1):
        parts.append(search.block(number))
        progress(done / len(search.numbers))
    return search.whole(parts)


class AutoSearch:
    """One recording's blocks, which several threads may search in any order with the same result.

    A few blocks from all over the recording come first, to settle which point of each shape carries the mark.
    `numbers` lists the blocks that hold any samples.
    """

    def __init__(
        self, recording: Recording, *, species: str = "human", example_s: float | None = None
    ) -> None:
        self.leads = leads = recording.ecg()
        pace = choose(SPECIES, species, "species").pace
        self._fs = leads.fs / pace  # the rate at which this heart would be human
        if self._fs < LOWEST_FS:
            whose = "" if species == "human" else f" in a {species}"
            raise AnalysisError(
                f"{recording.name} is sampled at {leads.fs:g} Hz; "
                f"finding heartbeats{whose} needs at least {LOWEST_FS * pace:g} Hz."
            )
        if example_s is not None and not 0 <= example_s < leads.duration_s:
            raise SettingError(
                f"The example at {example_s:g} s lies outside {recording.name}, "
                f"which lasts {leads.duration_s:g} s."
            )
        self._example = None if example_s is None else round(example_s * leads.fs)
        self._length = leads.samples
        self._windows = max(round(self._length / self._fs / WINDOW_S), 1)
        covering = (self.numbers_between(*span) for span in leads.recorded_spans())
        self.numbers = sorted({number for numbers in covering for number in numbers})
        self._recent = lru_cache(RECENT_BLOCKS)(self.block)
        self._lock = threading.Lock()
        self._surveyed: dict[int, AutoResult] | None = None
        self._shapes: list[Shape] = []
        self._usual: Shape | None = None
        self._guide: Guide | None = None

    def numbers_between(self, start: int, stop: int) -> range:
        """Return the blocks that cover samples `start` to before `stop`."""
        last, size = (self._windows - 1) // BLOCK_WINDOWS, BLOCK_WINDOWS * WINDOW_S * self._fs
        first, final = (min(max(int((sample + 0.5) / size), 0), last) for sample in (start, stop - 1))
        return range(first, final + 1)

    def block(self, number: int) -> AutoResult:
        """Search one block. Its first beat may lie just before it, where the block before may have it too."""
        with one_blas_thread():
            with self._lock:
                if self._surveyed is None:
                    self._surveyed = self._survey()
            return self._surveyed.get(number) or self._search(number)[0]

    def join(self, parts: list[AutoResult]) -> AutoResult:
        """Join the results of blocks, given in order."""
        return join_results(parts, self.leads.fs, REFRACTORY_S * self._fs)

    def whole(self, parts: list[AutoResult]) -> AutoResult:
        """Join the results of all the `numbers`, with one window for each gap that was skipped."""
        result, nothing = self.join(parts), (0.0,) * len(self.leads.channels)
        ends = [0, *(window.stop for window in result.windows)]
        starts = [*(window.start for window in result.windows), self._length]
        gaps = [
            AutoWindow(*gap, "none", nothing) for gap in zip(ends, starts, strict=True) if gap[0] < gap[1]
        ]
        return replace(result, windows=tuple(sorted([*result.windows, *gaps], key=lambda one: one.start)))

    def stretch(self, start: int, stop: int) -> AutoResult:
        """Return what the whole search finds from sample `start` to before `stop`."""
        reach = round((REFRACTORY_S + SAME_BEAT_S) * self._fs)
        numbers = self.numbers_between(start - reach, stop + reach)
        return self.join([self._recent(number) for number in numbers]).between(start, stop)

    def _survey(self) -> dict[int, AutoResult]:
        if self._example is not None:
            self._guide = self._learn(self._example)
            self._shapes, self._usual = [self._guide.shape], self._guide.shape
        surveyed, count = {}, min(SURVEYED_BLOCKS, len(self.numbers))
        for share in (np.arange(count) + 0.5) / max(count, 1):
            number = self.numbers[int(share * len(self.numbers))]
            surveyed[number], new = self._search(number)
            self._shapes = (self._shapes + new)[:MOST_SHAPES]
            if new and self._usual is None and _is_trusted(surveyed[number].beats):
                self._usual = new[0]
        return surveyed

    def _learn(self, example: int) -> Guide:
        first, _, block = self._read(self._edges(self.numbers_between(example, example + 1)[0]))
        if block is None or not block.is_live_at(place := self._place(example - first, block)):
            raise AnalysisError(
                f"{self.leads.name} has no signal at {example / self.leads.fs:g} s; "
                "give the time of a beat that can be seen."
            )
        return learn_example(block, decide_block(block), place)

    def _place(self, sample: int, block: Block) -> int:
        return round(sample * block.fs / self._fs)

    def _edges(self, number: int) -> list[int]:
        """Return where the block's windows start, and where the last one stops."""
        windows = range(number * BLOCK_WINDOWS, min((number + 1) * BLOCK_WINDOWS, self._windows) + 1)
        return [self._length if one == self._windows else round(one * WINDOW_S * self._fs) for one in windows]

    def _read(self, edges: list[int]) -> tuple[int, Floats, Block | None]:
        """Return the first sample read, the bridged leads from there on, and their block if any is alive."""
        fs, margin = self._fs, round(MARGIN_S * self._fs)
        # A short last block reaches back, to have as many beats to learn from as the others.
        first = max(min(edges[0], edges[-1] - round(BLOCK_WINDOWS * WINDOW_S * fs)) - margin, 0)
        signals = self.leads.read(first, edges[-1] + margin)
        if signals.shape[1] < SHORTEST_S * fs or np.isnan(signals).all():
            return first, signals, None
        signals, dead = bridge_dead_stretches(signals, fs)
        block = None if dead.all() else prepare_block(signals, dead, fs)
        return first, signals, block if block and block.live.any() else None

    def _search(self, number: int) -> tuple[AutoResult, list[Shape]]:
        """Return the block's result, and the shapes in it that the survey did not know."""
        edges, fs = self._edges(number), self.leads.fs
        first, signals, block = self._read(edges)
        if block is None:
            none = Beats.at([], fs)
            windows = describe_windows(edges, none.samples, np.ones((0, len(signals))))
            return AutoResult(none, windows, none, none.samples), []
        verdict = decide_block(block, self._usual)
        if self._guide and self._example is not None:
            verdict = follow_example(block, verdict, self._guide, self._place(self._example - first, block))
        samples, new = place_beats(signals, self._fs, block, verdict, self._shapes)
        samples += first
        confidence, doubts = weigh_beats(block, verdict, is_taught=self._guide is not None)
        # Neighbouring blocks may place a beat on opposite sides of their seam, and it must not be lost.
        keep = np.flatnonzero((samples >= max(edges[0] - SAME_BEAT_S * self._fs, 0)) & (samples < edges[-1]))
        keep = keep[np.unique(samples[keep], return_index=True)[1]]
        others = rejected_candidates(verdict, block.fs)
        places = first + verdict.places[others] * self._fs / block.fs
        result = AutoResult(
            Beats.at(samples[keep], fs, confidence=confidence[keep]),
            describe_windows(edges, samples[keep], verdict.beat_clarity[keep]),
            Beats.at(places, fs, confidence=verdict.probability[others]).between(edges[0], edges[-1]),
            doubts[keep],
        )
        return result, new


def _is_trusted(beats: Beats) -> bool:
    return len(beats) > BLOCK_WINDOWS and bool(np.median(beats.confidence) > USUAL_CONFIDENCE)
