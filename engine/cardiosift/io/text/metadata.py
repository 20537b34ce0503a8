"""The few facts that are taken from the lines above a table. Nothing about a person is among them."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from cardiosift.io.options import SECONDS_PER_TIME_UNIT
from cardiosift.io.tables.columns import RATE_NAME
from cardiosift.io.units import TIME_UNITS, VOLT_UNITS, tidy_unit

LINE_CHARACTERS = 2000
LOWEST_UNNAMED_RATE_HZ = 20

_NUMBER = r"(?P<number>\d{1,12}(?:[ \xa0]\d{3})?(?:[.,]\d{1,20})?(?:e[-+]?\d\d?)?)"
_BETWEEN = r"[\s_\"']{0,4}(?:(?:in[ _])?[(\[]?(?P<before>%s)[)\]]?)?[\s\"':=：,;|]{0,40}(?:(?:of|is|was) )?"
_STATED_RATE = re.compile(
    rf"(?:(?<![^\W_])(?:{RATE_NAME}|sampled at)|^\W*(?:rate|sampling|sr))"
    rf"{_BETWEEN % 'k?hz|hertz|sps'}{_NUMBER}\s*(?P<after>khz)?",
    re.IGNORECASE,
)
_TIME_UNIT = r"[mµμun]?s(?:ec(?:onds?)?)?"
_STATED_INTERVALS = (
    re.compile(
        rf"(?:sampl\w{{1,3}}[ _]?(?:interval|period)|^\W*(?:interval|dt|delta_?[xt]|abtastintervall))"
        rf"{_BETWEEN % _TIME_UNIT}{_NUMBER}\s*(?P<after>{_TIME_UNIT}\b)?",
        re.IGNORECASE,
    ),
    re.compile(rf"{_NUMBER}\s*(?P<before>)(?P<after>{_TIME_UNIT})/sample", re.IGNORECASE),
)
_ANY_RATE = re.compile(
    rf"(?<![\d.–-]){_NUMBER}\s*(?P<before>)(?P<after>k?hz|hertz|hercios|гц|герц|赫兹|ヘルツ|sps|samples/s)",
    re.IGNORECASE,
)
_OTHER_FREQUENCY = re.compile(r"filt|notch|mains|line|pass|cut|band|[hl]pf?\b|netz|power|stim|range", re.I)
_PERSONAL_KEY = re.compile(
    r"\W*((first|last|full|sur|vor|nach)[ _]?)?(name|nom|nombre|nome|naam|patient\w*|paciente|subject|proband"
    r"|participant|dob|born|birth\w*|date of birth|geburt\w*|имя|фио|пациент|姓名)\b",
    re.IGNORECASE,
)
_OTHER_KEY = re.compile(
    r"\W*(units?|einheit|unité|unidad|device|gerät|recorded|exported|created|operator|version|software|serial"
    r"|gain|comments?|notes?|title|source|file|age|sex|gender|sep)\b",
    re.IGNORECASE,
)
_NAME_KEY = re.compile(
    r"leads?|labels?|channels?|(channel|column|signal) ?(names?|labels?)|columns|signals?|ableitung"
    r"|dérivation|derivación|derivazione|derivação|afleiding|avledning|отведение|导联|誘導",
    re.IGNORECASE,
)
_UNIT_KEY = re.compile(r"units?|einheit|unité|unidade?|unità|eenheid|enhet", re.IGNORECASE)


def stated_rates(lines: Sequence[str], decimal: str) -> tuple[list[float], list[float]]:
    """Return the sampling rates that are named as such, and other frequencies that might be one."""
    named, unnamed = [], []
    for line in (line[:LINE_CHARACTERS] for line in (*lines, *_paired(lines))):
        named += [_hertz(found, decimal) for found in _STATED_RATE.finditer(line)]
        for found in filter(None, (pattern.search(line) for pattern in _STATED_INTERVALS)):
            unit = TIME_UNITS.get(tidy_unit((found["after"] or found["before"] or "").lower()))
            if (interval := _value(found["number"])) and (unit or interval < 0.1):
                named.append(rate_of_interval(interval * SECONDS_PER_TIME_UNIT[unit or "s"], found["number"]))
        if not _OTHER_FREQUENCY.search(line):
            unnamed += [_hertz(found, decimal) for found in _ANY_RATE.finditer(line)]
    plausible = [fs for fs in unnamed if fs >= LOWEST_UNNAMED_RATE_HZ]
    return list(dict.fromkeys(filter(None, named))), list(dict.fromkeys(plausible))


def _paired(lines: Sequence[str]) -> Iterator[str]:
    """Yield `key: value` for metadata that has a row of keys over a row of values."""
    for keys, values in pairwise(re.split(r"[,;\t]", line[:LINE_CHARACTERS]) for line in lines):
        if len(keys) == len(values) > 1:
            yield from (f"{key}: {value}" for key, value in zip(keys, values, strict=True))


def is_personal(line: str) -> bool:
    return _PERSONAL_KEY.match(line) is not None


def is_key_and_value(line: str) -> bool:
    return is_personal(line) or bool(_OTHER_KEY.match(line) or _STATED_RATE.search(line[:LINE_CHARACTERS]))


def listed_names(lines: Sequence[str], count: int) -> list[str]:
    """Return the channels' names from a line such as `Lead,Lead I`, if one lists that many."""
    lists = (values for key, values in map(_key_and_values, lines) if _NAME_KEY.fullmatch(key))
    return next((names for names in lists if len(names) == count and not names[0].isdecimal()), [])


def listed_units(lines: Sequence[str], count: int) -> list[str]:
    """Likewise for units, where one may serve for all. A voltage needs no key that we know."""
    for key, values in map(_key_and_values, lines):
        if _UNIT_KEY.fullmatch(key) and len(values) in (1, count):
            return values * (count // len(values))
        if count == len(values) == 1 and tidy_unit(values[0]) in VOLT_UNITS - {"V"}:
            return values
    return []


def _key_and_values(line: str) -> tuple[str, list[str]]:
    key, *values = (part.strip(" #%\"'") for part in re.split(r"[:=,;\t|]+", line[:LINE_CHARACTERS]))
    return key, [value for value in values if value]


def _value(number: str) -> float:
    return float(re.sub(r"\s", "", number).replace(",", "."))


def _hertz(found: re.Match[str], decimal: str) -> float:
    if "khz" in f"{found['before']}{found['after']}".lower():
        return 1000 * _value(found["number"])
    grouped = re.fullmatch(r"[1-9]\d?([.,])\d{3}", found["number"])
    return _value(
        found["number"].replace(grouped[1], "") if grouped and grouped[1] != decimal else found["number"]
    )


def rate_of_interval(interval_s: float, written: str) -> float:
    """An interval such as 2.77778 ms is a rounded one; the rate that it stands for is whole."""
    fs = 1 / interval_s
    digits = len(re.sub(r"\D", "", written.lower().partition("e")[0]).lstrip("0"))
    tolerance = 5 * 10.0**-digits if digits >= 3 else 1e-12
    return float(round(fs)) if abs(round(fs) - fs) <= min(tolerance, 2e-3) * fs else fs
