"""What a report says in words about where its figures come from."""

import platform
from collections import Counter
from importlib.metadata import version

from cardiosift.detection.detectors import DETECTORS
from cardiosift.heartbeats.methods import METHODS
from cardiosift.report.content import ReportContent
from cardiosift.report.shapes import LEAST_LIKENESS
from cardiosift.review import hrv
from cardiosift.selection.selectors import SELECTORS
from cardiosift.separation.separators import SEPARATORS
from cardiosift.version import __version__
from cardiosift.wording import counted

SHORT_HRV_S = 60.0
LARGE_LOSS_SHARE = 0.2


def sources_in_brief(content: ReportContent) -> str:
    return (
        f"The figures come from {counted(content.hrv.count, 'normal interval')} in good stretches, of "
        f"{len(content.hrv.normal):,} in all. {_beat_source(content)} {_quality_source(content)}"
    )


def caution(content: ReportContent) -> str:
    """Return a warning if the figures stand on too little, or else nothing."""
    variability = content.hrv
    if not variability.count:
        return "No normal interval lies in a good stretch, so there is no variability to give."
    if variability.intervals_s[variability.normal].sum() < SHORT_HRV_S:
        return "The normal intervals add up to less than a minute, which is too little to judge variability."
    if 1 - variability.normal.mean() > LARGE_LOSS_SHARE:
        return (
            f"{1 - variability.normal.mean():.0%} of the intervals were left out, for noise or for an "
            "irregular rhythm. Read the figures with care."
        )
    return ""


def methods(content: ReportContent) -> list[tuple[str, str]]:
    """Return a title and a paragraph for each step that made the report."""
    libraries = ", ".join(f"{name} {version(name)}" for name in ("NumPy", "SciPy", "Numba"))
    return [
        ("Beats", _beats(content)),
        ("Quality", _quality(content)),
        ("Variability", _variability()),
        ("Strips", _strips(content)),
        ("Software", f"CardioSift {__version__}, with Python {platform.python_version()}, {libraries}."),
        *(("Note", note) for note in dict.fromkeys(content.notes)),
    ]


def _beat_source(content: ReportContent) -> str:
    suggested = int(content.marks.pending.sum())
    own = len(content.marks) - suggested
    if not own:
        return f"Beats: suggested by the method {content.beat_method}, and confirmed by no one."
    if not suggested:
        return f"Beats: all labelled by {content.rater}."
    return f"Beats: {own:,} labelled by {content.rater}, {suggested:,} suggested by {content.beat_method}."


def _quality_source(content: ReportContent) -> str:
    labelled = content.quality.labelled
    machine = "a trained model" if content.uses_model else "the training-free index"
    if not labelled.any():
        return f"Quality: judged by {machine}."
    if labelled.all():
        return f"Quality: all labelled by {content.rater}."
    return (
        f"Quality: {labelled.sum():,} of {labelled.size:,} lead segments labelled by {content.rater}, "
        f"the rest judged by {machine}."
    )


def _beats(content: ReportContent) -> str:
    text = _beat_source(content).removeprefix("Beats: ")
    sentences = [text[0].upper() + text[1:]]
    # Stored suggestions name their leads after their method.
    if content.marks.pending.any() and (method := METHODS.get(content.beat_method.partition(" ")[0])):
        sentences.append(f"{method.title}: {method.summary}")
    if types := Counter(content.marks.confirmed.symbols.tolist()).most_common():
        sentences.append(
            "Labelled types: " + ", ".join(f"{symbol} {count:,}" for symbol, count in types) + "."
        )
    return " ".join(sentences)


def _quality(content: ReportContent) -> str:
    text = _quality_source(content).removeprefix("Quality: ")
    return (
        f"{text[0].upper()}{text[1:]} Each lead is graded 10 s at a time, and a rater's grade comes before "
        "the machine's. A stretch is good while at least one lead is good. Where none is and the rater has "
        "graded none, it is good if the selected component passes the index and shows the same beats."
    )


def _variability() -> str:
    shortest_s, longest_s = hrv.INTERVAL_RANGE_S
    return (
        f"A normal interval lasts {shortest_s:g} to {longest_s:g} s and joins two sinus beats (types "
        f"{', '.join(hrv.SINUS_SYMBOLS)}) within one good stretch. Suggested beats have no type, so each "
        f"must also have a confidence of {hrv.LEAST_CONFIDENCE:g}, a correlation of {LEAST_LIKENESS:g} with "
        f"the usual beat nearby, and intervals within {hrv.LARGEST_DEVIATION:.0%} of the median of the "
        f"nearest {hrv.NEIGHBOURHOOD}; the interval after an early beat is left out too. SDNN is the sample "
        "standard deviation of the normal intervals. RMSSD is the root mean square of the change between two "
        "that share a beat. The heart rate is 60 s over the mean RR. None of these describes a paced rhythm, "
        "or an irregular one such as atrial fibrillation."
    )


def _strips(content: ReportContent) -> str:
    settings = content.settings
    separator = SEPARATORS[settings.separator]
    values = [f"{name} {value}" for name in separator.uses if (value := getattr(settings, name)) is not None]
    return (
        "The segments rank first, in the middle and last by quality, and show the two leads that are best "
        f"overall. Separation: {separator.title}{f' ({joined})' if (joined := ', '.join(values)) else ''}. "
        f"Selection: {SELECTORS[settings.selector].title}. Detector: {DETECTORS[settings.detector].title}. "
        "The sparse code, d_H and AltSkew are those of Wedekind et al. (2018). A higher AltSkew means "
        "peaks of more even height."
    )
