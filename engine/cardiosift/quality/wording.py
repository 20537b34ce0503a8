"""What training says to people, in the window and on the command line alike. Importing it is quick."""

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
