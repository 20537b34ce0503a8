"""Where the public recordings are, and which patients a fit may see. The rest are held out for scoring."""

import os
import sys
from functools import cache
from pathlib import Path

# De Chazal's DS1 with two of the four paced records, less 118 and 119, which make the noise stress test.
MITDB_FITTED = (101, 102, 104, 106, 108, 109, 112, 114, 115, 116, 122,
                124, 201, 203, 205, 207, 208, 209, 215, 220, 223, 230)  # fmt: skip
MITDB_NEITHER = ("202",)  # the same patient as 201, but in DS2
ICU_COMMON_SCALING = "250.0(0)/mV"  # too common to tell patients apart, so all of it is on one side


def data_folder() -> Path:
    folder = os.environ.get("CARDIOSIFT_DATA")
    if not folder or not Path(folder).is_dir():
        sys.exit("Set CARDIOSIFT_DATA to the folder of public recordings; docs/benchmarks.md lists them.")
    return Path(folder)


@cache
def record_names(database: str, *, held_out: bool) -> list[str]:
    """Return one side of a database's split, as `database/record`."""
    names = sorted(path.stem for path in (data_folder() / database).glob("*.hea"))
    unseen = _held_out(database, names)
    left_out = MITDB_NEITHER if database == "mitdb" else ()
    return [f"{database}/{name}" for name in names if (name in unseen) == held_out and name not in left_out]


def _held_out(database: str, names: list[str]) -> set[str]:
    match database:
        case "mitdb":
            return {name for name in names if int(name) not in MITDB_FITTED}
        case "svdb":  # a patient a record, as in cudb
            return set(names[1::2])
        case "cudb":
            return set(names[2::3])
        case "strips":  # these two name no patients; neighbours stay together, in case they share one
            return {name for name in names if int(name[1:]) // 20 % 4 == 3}
        case "dry":
            return {name for name in names if int(name[1:]) // 10 % 3 == 2}
        case "exercise":
            return {name for name in names if name.startswith(("s4", "s9"))}
        case "icu":  # excerpts with the same gain and baseline are probably one patient
            headers = {name: (data_folder() / "icu" / f"{name}.hea").read_text("utf-8") for name in names}
            scalings = {name: header.splitlines()[1].split()[2] for name, header in headers.items()}
            unseen = sorted(set(scalings.values()) - {ICU_COMMON_SCALING})[2::3]
            return {name for name in names if scalings[name] in unseen}
    raise ValueError(f"{database} has no split.")
