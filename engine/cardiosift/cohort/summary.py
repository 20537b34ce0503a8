"""What became of each recording, and the table of it."""

import codecs
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from cardiosift.cohort.ledger import Ledger
from cardiosift.cohort.results_folder import ResultsFolder
from cardiosift.cohort.task import Figures
from cardiosift.writing import write_csv

SUMMARY_FILE = "summary.csv"
FIRST_COLUMNS = ("record", "analysis", "status", "path")
_BEFORE_MESSAGE = re.compile(
    r"duration_s|method|mean_confidence|((maternal|fetus[12])_)?(beats|median_bpm)|fetuses"
    r"|windows(_without_rate)?|judged_by|segments|good_share"
)
"""The figures of the first release. Later ones follow `message`, so that no column moves."""

Status = Literal["done", "skipped", "failed", "cancelled", "earlier"]


@dataclass(frozen=True)
class Outcome:
    """One recording's fate. `name` starts its files' names; `message` gives a failure's cause, or a note.

    `question` is set if it failed only for want of an answer about how to read it.
    """

    name: str
    analysis: str
    status: Status
    path: Path
    figures: Figures = field(default_factory=dict)
    message: str = ""
    question: str = ""

    @property
    def explanation(self) -> str:
        """The message as one line that names the file, once."""
        return self.message if str(self.path) in self.message else f"{self.path}: {self.message}"


def write_summary(folder: ResultsFolder, ledger: Ledger, outcomes: Sequence[Outcome]) -> Path:
    """Write a row for each outcome, and for each result that earlier runs left in the folder."""
    seen = {(outcome.name, outcome.analysis) for outcome in outcomes if outcome.name}
    rows = list(outcomes) + [
        Outcome(receipt.name, receipt.task, "earlier", Path(receipt.path), receipt.figures)
        for receipt in ledger.receipts()
        if (receipt.name, receipt.task) not in seen
        and all((folder.path / file).exists() for file in receipt.outputs)
    ]
    rows.sort(key=lambda row: (row.analysis, row.name, row.path))
    figures = dict.fromkeys(column for row in rows for column in row.figures)
    columns = list(filter(_BEFORE_MESSAGE.fullmatch, figures))
    later = [column for column in figures if column not in columns]
    target = _free_target(folder)
    write_csv(
        target,
        [*FIRST_COLUMNS, *columns, "message", *later],
        (
            [
                _text(row.name),
                row.analysis,
                row.status,
                _text(row.path),
                *map(row.figures.get, columns),
                _text(row.message),
                *map(row.figures.get, later),
            ]
            for row in rows
        ),
    )
    return target


def is_summary(file: Path) -> bool:
    start = ",".join(FIRST_COLUMNS).encode()
    try:
        with file.open("rb") as table:
            return table.read(len(start) + 3).removeprefix(codecs.BOM_UTF8).startswith(start)
    except OSError:
        return False


def _free_target(folder: ResultsFolder) -> Path:
    """Step around a file of the same name that is the user's own."""
    target, number = folder.path / SUMMARY_FILE, 1
    while target.exists() and not is_summary(target):
        number += 1
        target = folder.path / f"summary_{number}.csv"
    return target


def _text(value: object) -> str:
    """Spell out the bytes of a file name that are not UTF-8."""
    return str(value).encode("utf-8", "backslashreplace").decode("utf-8")
