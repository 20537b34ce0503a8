"""The chosen beats in words."""

import numpy as np

from cardiosift.labels.marks import NO_BEAT
from cardiosift.wording import counted, format_time
from cardiosift_app.features.review.choosing import Choice
from cardiosift_app.features.review.inks import letter_of, name_of
from cardiosift_app.features.review.standing import KINDS, Standing


def describe_beat(standing: Standing, row: int) -> str:
    """Two lines: what and when, and on whose word."""
    what = f"{name_of(standing.kinds[row])} at {format_time(standing.times_s[row], decimals=1)}"
    if np.isfinite(interval_s := standing.intervals_s[0, row]):
        what += f", RR {1000 * interval_s:.0f}\N{NO-BREAK SPACE}ms"
    advice = str(standing.opinion.symbols[row])
    if standing.alone[row]:
        return f"{what}\nDecided alone"
    if not standing.is_decided[row]:
        return f"{what}\nSuggested"
    doubt = f", but may be {'no beat' if advice == NO_BEAT else advice}" * (advice != standing.symbols[row])
    return f"{what}\nDecided with its family{doubt}"


def describe_choice(standing: Standing, choice: Choice) -> str:
    """Say in one line what the next key acts on."""
    rows = choice.rows
    if not len(rows):
        return "A beat that you added, in no family"
    if len(choice.picked) == 1:
        return describe_beat(standing, int(rows[0])).replace("\n", ". ")
    counts = np.bincount(standing.kinds[rows], minlength=len(KINDS))
    kinds = [kind for kind in np.argsort(-counts, kind="stable").tolist() if counts[kind]]
    mix = name_of(kinds[0]).lower()
    if len(kinds) > 1:
        mix = ", ".join(f"{counts[kind]:,} {letter_of(kind)}" for kind in kinds)
    beats = counted(len(rows), "beat")
    if len(choice.picked) or not choice.families:
        return f"{beats} picked out: {mix}"
    return (
        f"{'Family' if len(choice.families) == 1 else f'{len(choice.families)} families'} of {beats}: {mix}"
    )


def describe_progress(standing: Standing) -> str:
    families, waiting = len(standing.shown_families), np.count_nonzero(standing.open_counts)
    alone = counted(int(standing.alone.sum()), "beat")
    return f"{families - waiting} of {families} families typed, {alone} alone"
