"""The ways to find the beats of a whole recording, by name."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from cardiosift.beats import Beats
from cardiosift.errors import SettingError, choose
from cardiosift.heartbeats.auto.detector import detect_auto
from cardiosift.heartbeats.auto.species import SPECIES
from cardiosift.heartbeats.published import detect_published
from cardiosift.heartbeats.seams import splice
from cardiosift.heartbeats.settings import Settings
from cardiosift.heartbeats.window import separate_window
from cardiosift.progress import Progress, no_progress, part_of
from cardiosift.recording import Recording
from cardiosift.review.suggesting import suggest_types
from cardiosift.selection.selectors import SELECTORS
from cardiosift.separation.separators import SEPARATORS

SERTEYN_WINDOW_S = 15.0  # that of Serteyn 2011's table 1
TYPING_SHARE = 0.2  # of auto's work


@dataclass(frozen=True)
class Method:
    """A named way to find beats. `settings` is None for `auto`, which has none."""

    title: str
    summary: str
    settings: Settings | None


@dataclass(frozen=True)
class Pick:
    """The user's own choice of a component, in the window that `inspect_window` gives for the same values."""

    start: int
    stop: int
    component: int
    settings: Settings = field(default_factory=Settings)


def _wedekind(selector: str) -> Method:
    title = SELECTORS[selector].title
    summary = f"Spatio-temporal FastICA, {title} and the maximum search (Wedekind 2018)."
    return Method(title, summary, Settings(selector=selector))


def _serteyn(title: str, separator: str) -> Method:
    summary = f"{title}, the lowest RR variance and the wavelet detector (Serteyn 2011)."
    settings = Settings(
        separator=separator,
        contrast="pow3" if "contrast" in SEPARATORS[separator].uses else Settings.contrast,
        selector="rr-variance",
        detector="wavelet",
        window_s=SERTEYN_WINDOW_S,
    )
    return Method(title, summary, settings)


WEDEKIND_METHODS = {name: _wedekind(name) for name in ("rcode", "periodtest", "skew", "kurt", "cascsel")}
SERTEYN_METHODS = {
    "raw": _serteyn("Raw leads", "none"),
    "differences": _serteyn("Differences", "differences"),
    "pca": _serteyn("PCA", "pca"),
    "jade": _serteyn("JADE", "jade"),
    "fastica": _serteyn("FastICA", "fastica-deflation"),
}
METHODS: dict[str, Method] = {
    "auto": Method("Auto", "CardioSift's own detector for noisy leads. It needs no tuning.", None),
    **WEDEKIND_METHODS,
    **SERTEYN_METHODS,
}


def settings_of(method: str | Settings) -> Settings | None:
    """Return the settings that a method's name stands for; None for `auto`."""
    return method if isinstance(method, Settings) else choose(METHODS, method, "method").settings


def check_method(method: str | Settings, species: str, example_s: float | None) -> None:
    """Refuse a name that does not exist, and options that the method would ignore."""
    choose(SPECIES, species, "species")
    if settings_of(method) is not None and (species != "human" or example_s is not None):
        raise SettingError(
            "Only auto takes a species or an example; the published methods stay as published."
        )
    if example_s is not None and not 0 <= example_s < math.inf:
        raise SettingError(f"The example must be a time in seconds from the start, not {example_s}.")


def detect_beats(
    recording: Recording,
    *,
    method: str | Settings = "auto",
    picks: Sequence[Pick] = (),
    species: str = "human",
    example_s: float | None = None,
    progress: Progress = no_progress,
) -> Beats:
    """Find the beats in a recording's ECG leads, each with a confidence, at the rate `recording.fs`.

    `method` is a name in `METHODS`, or `Settings` that combine any separator, selector and detector.
    Each of the `picks` overrules the method in its window; where they overlap, the later one wins.
    Only `auto` suggests types. It takes a `species`, and follows the wave of a true beat at `example_s`.
    """
    check_method(method, species, example_s)
    settings = settings_of(method)
    share = recording.samples / max(recording.samples + sum(pick.stop - pick.start for pick in picks), 1)
    if settings is None:
        turn = share * (1 - TYPING_SHARE)
        finding, typing = part_of(progress, 0, turn), part_of(progress, turn, share)
        found = detect_auto(recording, species=species, example_s=example_s, progress=finding)
        beats = suggest_types(recording, found.beats.at_rate(recording.fs), progress=typing)
    else:
        beats = detect_published(recording, settings, progress=part_of(progress, 0, share))
    for done, pick in enumerate(picks, start=1):
        window = separate_window(recording, pick.start, pick.stop, pick.settings)
        beats = splice(beats, window.beats(pick.component), window.start, window.stop)
        progress(share + (1 - share) * done / len(picks))
    return beats
