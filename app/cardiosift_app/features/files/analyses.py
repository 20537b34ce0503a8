"""The analyses that can run over the worklist, each with its variants."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

from cardiosift.cohort.detect_task import DetectTask
from cardiosift.cohort.fetal_task import FetalTask
from cardiosift.cohort.pulse_task import PulseTask
from cardiosift.cohort.quality_task import QualityTask
from cardiosift.cohort.review_task import ReviewTask
from cardiosift.cohort.task import Task
from cardiosift.heartbeats.methods import METHODS
from cardiosift.pulse.methods import PULSE_METHODS


@dataclass(frozen=True)
class Variant:
    """`task` is given a model's file if the variant `needs_model`."""

    summary: str
    task: Callable[[Path | None], Task]
    needs_model: bool = False


def _fixed(summary: str, task: Task) -> Variant:
    return Variant(summary, lambda _: task)


ANALYSES: Mapping[str, Mapping[str, Variant]] = {
    "Beats": {method.title: _fixed(method.summary, DetectTask(name)) for name, method in METHODS.items()},
    "Types, events and HRV": {
        "With the labels": _fixed(
            "Types the beats and lists events and HRV, using a recording's labels if one rater made them.",
            ReviewTask(),
        ),
        "Suggestions only": _fixed("Types the beats and lists events and HRV.", ReviewTask(use_labels=False)),
    },
    "Signal quality": {
        "Default judge": _fixed(
            "Grades each lead 10 s at a time as good, usable or bad. Needs no training.", QualityTask()
        ),
        "Index": _fixed(
            "Calls each lead good or bad 10 s at a time, by five fixed rules.", QualityTask("index")
        ),
        "A trained model": Variant(
            "Grades each lead 10 s at a time, by a model from Train.", QualityTask, True
        ),
    },
    "Fetal beats": {
        "As many as are found": _fixed(
            "Finds the mother's beats, and those of one fetus or two.", FetalTask()
        ),
        "One fetus": _fixed("Finds the mother's beats and one fetus's.", FetalTask(1)),
        "Twins": _fixed("Finds the mother's beats and those of two fetuses.", FetalTask(2)),
    },
    "Pulse rate": {
        method.title: _fixed(method.summary, PulseTask(name)) for name, method in PULSE_METHODS.items()
    },
}
