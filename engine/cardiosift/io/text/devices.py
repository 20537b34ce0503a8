"""Exports whose description of their columns is not an ordinary header."""

import json
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from cardiosift.io.files import first_bytes
from cardiosift.io.limits import MAX_HEADER_BYTES
from cardiosift.io.paths import sidecar_of
from cardiosift.io.tables.columns import unix_unit
from cardiosift.io.text.cells import PADDING, cell_type
from cardiosift.io.units import split_unit, tidy_unit


@dataclass(frozen=True)
class Description:
    """The lists cover the table's last columns. The first `header_rows` rows of numbers are not samples."""

    names: list[str] = field(default_factory=list)
    units: list[str] = field(default_factory=list)
    hints: list[str] = field(default_factory=list)
    fs: float | None = None
    header_rows: int = 0


Rows = Sequence[Sequence[str]]


def describe_export(path: Path, above: Sequence[str], rows: Rows) -> Description:
    """`above` holds the lines above the table, and `rows` the cells of its first rows."""
    for recognise in EXPORTS.values():
        try:
            if found := recognise(path, above, rows):
                return found
        # A file that only resembles an export is read as an ordinary table.
        except (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError):
            continue
    return Description()


def _opensignals(path: Path, above: Sequence[str], rows: Rows) -> Description | None:
    line = next((line for line in above if re.match(r'#\s*\{".*"column"', line)), None)
    if line is None:
        return None
    devices = sorted(json.loads(line[1:]).values(), key=lambda device: device.get("position", 0))
    names, hints = [], []
    for device in devices:
        sensors = dict(zip(device.get("label", ()), device.get("sensor", ()), strict=False))
        names += [str(name) for name in device["column"]]
        hints += [str(sensors.get(name, "digital" if sensors else "")) for name in device["column"]]
    return Description(names, hints=["acc" if hint == "XYZ" else hint for hint in hints])


def _labchart(path: Path, above: Sequence[str], rows: Rows) -> Description | None:
    fields = {
        key: re.split("\t" if "\t" in rest else "[,;]", re.sub(r"^ *[\t,;]?", "", rest))
        for key, _, rest in (line.partition("=") for line in above)
    }
    if "ChannelTitle" not in fields:
        return None
    names = [name.strip() for name in fields["ChannelTitle"] if name.strip()]
    ranges = re.findall(r"[\d.] +([^\s,;]+)", "\t".join(fields.get("Range", ())))
    units = ranges if len(ranges) == len(names) else [""] * len(names)
    if "UnitName" in fields:
        # A star stands for the range's unit, and an empty cell for a converted one without a name.
        own = [unit.strip() for unit in fields["UnitName"]] + [""] * len(names)
        units = [fallback if unit == "*" else unit for unit, fallback in zip(own, units, strict=False)]
    return Description(names, units)


def _acqknowledge(path: Path, above: Sequence[str], rows: Rows) -> Description | None:
    lines = [line.strip(PADDING + ",") for line in above]
    at = next((at for at, line in enumerate(lines) if re.fullmatch(r"\d{1,3} channels?", line)), None)
    if at is None or not any("/sample" in line for line in lines[:at]):
        return None
    count = int(lines[at].split()[0])
    listed, rest = lines[at + 1 : at + 1 + 2 * count], lines[at + 1 + 2 * count :]
    if len(listed) < 2 * count:
        return None
    names, units = listed[::2], listed[1::2]
    if rest and (first := re.split(r"[\t,; ]", rest[0])[0]) and not first.startswith("CH"):
        names, units = ["time", *names], [first, *units]
    # Under the row of CH numbers comes each channel's count of samples.
    counts, following = ([cell.strip() for cell in row if cell.strip()] for row in rows[:2])
    has_counts = len(rest) == 1 and "".join(counts).isdecimal() and len(counts) == count
    return Description(names, units, header_rows=int(has_counts and not "".join(following).isdecimal()))


def _empatica(path: Path, above: Sequence[str], rows: Rows) -> Description | None:
    """The first row repeats the time of the start, and the second the rate."""
    (start,), (rate,) = ({cell.strip() for cell in row if cell.strip()} for row in rows[:2])
    is_start = cell_type(start) == "clock" or unix_unit(float(start)) == "s"
    if above or not is_start or not 0 < float(rate) <= 4096 or abs(float(rows[2][0])) > 1e8:
        return None
    return Description(fs=float(rate), header_rows=2)


def _physiozoo(path: Path, above: Sequence[str], rows: Rows) -> Description | None:
    """Its header is YAML, with a list of channels."""
    _, found, listed = "\n".join(above).partition("Channels:")
    if not found or "Mammal" not in "".join(above):
        return None
    entries = [dict(re.findall(r"(\w+): *([^\n,;]*)", entry)) for entry in re.split(r"\n\s*- ", listed)[1:]]
    names, units, types = (
        [entry.get(key, "").strip() for entry in entries] for key in ("name", "unit", "type")
    )
    return Description(names, units, ["ecg" if kind == "electrography" else "" for kind in types])


def _bids(path: Path, above: Sequence[str], rows: Rows) -> Description | None:
    if (sidecar := sidecar_of(path)) is None:
        return None
    facts: dict[str, Any] = json.loads(first_bytes(sidecar, MAX_HEADER_BYTES))
    names = [str(name) for name in facts.get("Columns", ())]
    units = [tidy_unit(str(facts.get(name, {}).get("Units", split_unit(name)[1]))) for name in names]
    return Description(names, units, fs=float(facts["SamplingFrequency"]))


EXPORTS: dict[str, Callable[[Path, Sequence[str], Rows], Description | None]] = {
    "OpenSignals": _opensignals,
    "LabChart": _labchart,
    "BIOPAC AcqKnowledge": _acqknowledge,
    "Empatica E4": _empatica,
    "PhysioZoo": _physiozoo,
    "BIDS physio": _bids,
}
