"""What a report says in words about where its figures come from."""

import platform
from importlib.metadata import version

from cardiosift.detection.detectors import DETECTORS
from cardiosift.heartbeats.methods import METHODS
from cardiosift.heartbeats.trace import TRACE_CAVEAT
from cardiosift.report.content import ReportContent
from cardiosift.review import events, hrv
from cardiosift.selection.selectors import SELECTORS
from cardiosift.separation.separators import SEPARATORS
from cardiosift.version import __version__

SHORT_HRV_S = 60.0
ORIGINS = {
    "hand": "labelled by {rater}",
    "imported": "imported for {rater}",
    "family": "typed by {rater} in families",
    "accepted": "accepted in bulk by {rater}",
    "suggested": "suggested by {method}",
}


def cautions(content: ReportContent) -> list[str]:
    """Return what a reader of the variability should know."""
    variability = content.hrv
    warnings = list(variability.warnings)
    if 0 < variability.intervals_s[variability.normal].sum() < SHORT_HRV_S:
        warnings.append("The normal intervals add up to less than a minute, too little to judge variability.")
    return warnings


def beat_source(content: ReportContent) -> str:
    """Say how much of the beats and their types a person has reviewed."""
    if content.marks.pending.all():
        return f"found and typed by the method {content.beat_method}, and reviewed by no one."
    counts = {origin: int((content.marks.origins == origin).sum()) for origin in ORIGINS}
    parts = (
        f"{count:,} {ORIGINS[origin].format(rater=content.rater, method=content.beat_method)}"
        for origin, count in counts.items()
        if count
    )
    return ", ".join(parts) + "."


def quality_source(content: ReportContent) -> str:
    labelled = content.quality.labelled
    machine = "a trained model" if content.uses_model else "the default judge"
    if not labelled.any():
        return f"judged by {machine}."
    if labelled.all():
        return f"all labelled by {content.rater}."
    return (
        f"{labelled.sum():,} of {labelled.size:,} lead segments labelled by {content.rater}, "
        f"the rest judged by {machine}."
    )


def methods(content: ReportContent) -> list[tuple[str, str]]:
    """Return a title and a paragraph for each step that made the report."""
    libraries = ", ".join(f"{name} {version(name)}" for name in ("NumPy", "SciPy", "Numba"))
    return [
        ("Beats", _beats(content)),
        ("Quality", _quality(content)),
        ("Events", _events()),
        ("Variability", _variability()),
        ("Strips", _strips(content)),
        ("Software", f"CardioSift {__version__}, with Python {platform.python_version()}, {libraries}."),
        *(("Note", note) for note in dict.fromkeys(content.notes)),
    ]


def _capitalised(text: str) -> str:
    return text[0].upper() + text[1:]


def _beats(content: ReportContent) -> str:
    sentences = [_capitalised(beat_source(content))]
    if content.marks.pending.any():
        # Stored suggestions name their leads after their method.
        if method := METHODS.get(content.beat_method.partition(" ")[0]):
            sentences.append(f"{method.title}: {method.summary}")
        sentences.append(
            "A suggested type compares a beat's shape and timing with this recording's usual ones; Q is too "
            "noisy to type."
        )
    return " ".join([*sentences, "Types are counted in the classes of ANSI/AAMI EC57."])


def _quality(content: ReportContent) -> str:
    return (
        f"{_capitalised(quality_source(content))} Each lead is graded 10 s at a time, and a rater's grade "
        "comes before the machine's. A stretch is good while the rater calls a lead good or the machine does "
        "not call it bad, or while the leads together show the beats for sure. A pause is not bad signal."
    )


def _events() -> str:
    return (
        f"A pause is an interval of {events.SHORTEST_GAP_S:g} s or more in which the leads are quiet. A run "
        "is three or more beats of one type; bigeminy and trigeminy need three cycles. The fastest and "
        f"slowest rates are over {events.RATE_INTERVALS} intervals. Events rest on types, reviewed or not."
    )


def _variability() -> str:
    shortest_s, longest_s = hrv.INTERVAL_RANGE_S
    return (
        f"In a person, a normal interval lasts {shortest_s:g} to {longest_s:g} s. It joins two sinus beats "
        f"({', '.join(hrv.SINUS_SYMBOLS)}) within one good stretch. Beats that no one has checked one by one "
        "must also be confident and on time, and those accepted in bulk must look normal. SDNN is the sample "
        "standard deviation of the normal intervals. RMSSD, pNN50, SD1 and SD2 use the pairs that share a "
        f"beat. LF is the power from {hrv.LF_HZ[0]:g} to {hrv.LF_HZ[1]:g} Hz, and HF from there to "
        f"{hrv.HF_HZ[1]:g} Hz. The heart rate is 60 s over the mean RR. None of these describes a paced "
        "rhythm, or an irregular one such as atrial fibrillation."
    )


def _strips(content: ReportContent) -> str:
    settings = content.settings
    separator = SEPARATORS[settings.separator]
    values = [f"{name} {value}" for name in separator.uses if (value := getattr(settings, name)) is not None]
    return (
        "An event shows the lead that is best there. The heart trace is a weighted sum of the leads, in a "
        f"band as wide as its noise. {TRACE_CAVEAT} The examples rank first, in the middle and last by "
        "quality, and show the two leads that are best overall. "
        f"Separation: {separator.title}{f' ({joined})' if (joined := ', '.join(values)) else ''}. "
        f"Selection: {SELECTORS[settings.selector].title}. Detector: {DETECTORS[settings.detector].title}. "
        "The sparse code, d_H and AltSkew are those of Wedekind et al. (2018). A higher AltSkew means "
        "peaks of more even height."
    )
