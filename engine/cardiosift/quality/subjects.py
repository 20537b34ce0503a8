"""Naming the subject of each recording, so that one person is never on both sides of a split."""

import csv
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from cardiosift.errors import SettingError
from cardiosift.writing import unprotect_text

PREFIX = "prefix"
PREFIX_PATTERN = r"^[^_\s-]+"

Subjects = str | Path | Mapping[str, str]
"""The word `prefix`, a regular expression, a CSV file of `record,subject`, or such a mapping."""


def name_subjects(records: Sequence[str], rule: Subjects) -> tuple[str, ...]:
    """Return each record's subject. Of a regular expression, that is its first group, or else its match."""
    if isinstance(rule, Mapping):
        table, where = rule, "The table of subjects"
    elif isinstance(rule, Path) or rule.lower().endswith(".csv"):
        table, where = _read_subjects(Path(rule)), str(rule)
    else:
        table = _match(records, PREFIX_PATTERN if rule == PREFIX else rule)
        where = f"The pattern {rule!r}"
    if unnamed := [record for record in records if not table.get(record)]:
        others = f" and {len(unnamed) - 1} more" if len(unnamed) > 1 else ""
        raise SettingError(f"{where} names no subject for {unnamed[0]}{others}.")
    return tuple(str(table[record]) for record in records)


def alike_names(records: Sequence[str]) -> tuple[str, str] | None:
    """Return two records that start alike, if the starts could be subjects: some repeat, and they differ."""
    starts = _match(records, PREFIX_PATTERN)
    first: dict[str, str] = {}
    pairs = [
        (first[start], record)
        for record, start in starts.items()
        if first.setdefault(start, record) != record
    ]
    return pairs[0] if pairs and len(first) > 1 else None


def _match(records: Sequence[str], pattern: str) -> dict[str, str]:
    try:
        expression = re.compile(pattern)
    except re.error as error:
        raise SettingError(f"{pattern!r} is not a regular expression: {error}.") from error
    matches = {record: expression.search(record) for record in records}
    return {record: match[min(expression.groups, 1)] for record, match in matches.items() if match}


def _read_subjects(path: Path) -> dict[str, str]:
    try:
        lines = path.read_text(encoding="utf-8-sig").splitlines() or [""]
        rows = [
            [cell.strip() for cell in row]
            for row in csv.reader(lines, delimiter=max(",;\t", key=lines[0].count))
        ]
    except OSError as error:
        raise SettingError(f"{path} cannot be read: {error.strerror or error}.") from error
    except (UnicodeError, csv.Error) as error:
        raise SettingError(f"{path} is not a CSV table in UTF-8.") from error
    header = [cell.lower() for cell in rows[0]]
    if "record" not in header or "subject" not in header:
        raise SettingError(f"{path} needs the columns record and subject.")
    table: dict[str, str] = {}
    for row in rows[1:]:
        cells = dict(zip(header, map(unprotect_text, row), strict=False))
        record, subject = cells.get("record", ""), cells.get("subject", "")
        if subject and table.setdefault(record, subject) != subject:
            raise SettingError(f"{path} gives {record} two subjects, {table[record]} and {subject}.")
    return table
