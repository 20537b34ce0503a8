"""What training says to people, in the window and on the command line alike. Importing it is quick."""

import math
from collections.abc import Mapping

from cardiosift.wording import counted

FEWEST_PER_CLASS = 5

METRICS = {
    "bacc": "Balanced accuracy: the mean of sensitivity and specificity. 1 is perfect, 0.5 is guessing",
    "sen": "Sensitivity: the share of good segments that were judged good",
    "spe": "Specificity: the share of bad segments that were judged bad",
    "prec": "Precision: the share of the segments judged good that are good",
    "f1": "F1: the harmonic mean of sensitivity and precision",
    "acc": "Accuracy: the share of all segments that were judged rightly",
}
SHORT_NAMES = {
    "bacc": "BAcc",
    "sen": "Sen",
    "spe": "Spe",
    "prec": "Prec",
    "f1": "F1",
    "acc": "Acc",
    "auc": "AUC",
}


def missing_labels(good: int, bad: int) -> str | None:
    """Say what must still be labelled before a model can be trained."""
    counts = {"good": good, "bad": bad}
    wanted = [f"{FEWEST_PER_CLASS - n} more {name}" for name, n in counts.items() if n < FEWEST_PER_CLASS]
    if not wanted:
        return None
    return (
        f"Training needs at least {FEWEST_PER_CLASS} good and {FEWEST_PER_CLASS} bad segments, and there are "
        f"{good:,} good and {bad:,} bad; label {' and '.join(wanted)}."
    )


def headline(scores: Mapping[str, float]) -> tuple[str, str]:
    """Return the figure to quote for a model, and what it rests on."""
    parts = {"test": scores.get("bacc"), "validation": scores.get("validation_bacc")}
    known = {part: score for part, score in parts.items() if score is not None}
    if not known:
        return "A model with no score", ""
    apart = ", ".join(f"{part} {score:.3f}" for part, score in known.items())
    if "headline_bacc" not in scores:
        return f"Balanced accuracy {min(known.values()):.3f}", f"The lower of its scores: {apart}."
    figure, basis = f"Balanced accuracy {scores['headline_bacc']:.3f}", "On held-out stretches of time"
    for word in ("subject", "recording"):
        if count := int(scores.get(f"headline_{word}s", 0)):
            who = counted(count, word)
            basis = (
                f"On all {who}, each held out in turn"
                if scores["headline_pooled"]
                else f"On the test's {who}"
            )
            if math.isnan(scores["headline_low"]):
                basis += ", too few with both classes for an interval"
            else:
                figure += f" ({scores['headline_low']:.2f} to {scores['headline_high']:.2f})"
                basis += ", with a 95 % interval"
    return figure, f"{basis} ({apart}). Default judge: {scores['default_judge_bacc']:.3f}."
