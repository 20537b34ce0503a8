"""Giving a rater another name, in every recording of a store."""

import sqlite3

from cardiosift.errors import StoreError
from cardiosift.labels import catalogue
from cardiosift.labels.content import labels_in
from cardiosift.labels.joining import disagree
from cardiosift.labels.lineage import sheets_of
from cardiosift.labels.merging import SHEET_TABLES, absorb, drop


def rename(connection: sqlite3.Connection, old: str, new: str) -> None:
    """Where both names have labels on a recording they are joined, unless that would lose one."""
    for number, recording in catalogue.all_recordings(connection, None).items():
        sheets = {rows.rater: rows for rows in sheets_of(connection, number)}
        if old in sheets and new in sheets:
            fs = recording.fs
            if disagree(labels_in(sheets[old], fs), labels_in(sheets[new], fs), fs):
                raise StoreError(
                    f"{old} and {new} have labelled {recording.name} differently, so they cannot become one "
                    "rater. Nothing was changed; compare them, or choose another name."
                )
            absorb(sheets[new], sheets[old], fs, f"Take in {old}")
            drop(sheets[old])
        if old in sheets:
            sheets[old].announce()
    for table in (*SHEET_TABLES, "places"):
        connection.execute(f"UPDATE OR IGNORE {table} SET rater = ? WHERE rater = ?", [new, old])
        connection.execute(f"DELETE FROM {table} WHERE rater = ?", [old])
