"""Recognising units, however they are spelled."""

import re

_SPELLINGS = {
    "V": "v volt volts в",
    "mV": "mv millivolt millivolts mvolt mvolts мв",
    "µV": "uv μv microvolt microvolts microv mikrovolt uvolt uvolts μvolt мкв ?v \ufffdv âμv î¼v",
    "nV": "nv nanovolt nanovolts",
    "g": "g",
    "mg": "mg",
    "m/s²": "m/s2 m/s^2 m/s² m/(s^2) m/s/s ms-2 m/sec2 m/sec^2",
    "mmHg": "mmhg",
    "µS": "microsiemen microsiemens",
    "s": "s sec secs second seconds sek sekunden secondes segundos secondi с сек",
    "ms": "ms msec msecs millis millisec millisecs millisecond milliseconds millisekunden мс",
    "µs": "us μs usec usecs micros microsecond microseconds мкс ?s \ufffds",
    "ns": "ns nsec nanos nanosecond nanoseconds",
    "min": "min mins minute minutes",
    "h": "h hr hrs hour hours",
}
_CANONICAL = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_OTHER_UNITS = re.compile(
    r"nu|au|a\.u\.?|adu|adus|adc|lsb|counts?|raw|%|bpm|hz|k?ohms?|k?ω|°c?|degc?|deg/s|°/s|dps|rad/s|k?pa|cmh2o"
    r"|l/min|l/s|[munμ]a|[uμ]t|gauss|no_units|n/a|na|none|-|samples?|ticks?"
    r"|(hh?:)?mm?:ss.*|yyyy.*|dd[./].*"
)
VOLT_UNITS = frozenset({"V", "mV", "µV", "nV"})
TIME_UNITS = {"s": "s", "ms": "ms", "µs": "us", "ns": "ns", "min": "min", "h": "h"}
"""A unit of time as `tidy_unit` spells it, and as `ReadOptions.time_unit` does."""

_BRACKETED = re.compile(r"(.*?)[\s_]*[(\[{]([^()\[\]{}]*)[)\]}]\s*")
_SUFFIXED = re.compile(r"(.+?)(?:\s+in\s+|\s*[/,]\s*|[\s_.]+)([^\s_./,]+)")


def tidy_unit(text: str) -> str:
    """Return the usual spelling of a unit, or the text itself if it is not a familiar one."""
    bare = text.strip(" \t'\"")
    if bare[:1] + bare[-1:] in ("()", "[]"):
        bare = bare[1:-1].strip()
    # Microsiemens, the unit of skin conductance, differs from microseconds in case alone.
    return "µS" if bare in ("uS", "µS", "μS") else _CANONICAL.get(bare.casefold(), bare)


def is_unit(text: str) -> bool:
    unit = tidy_unit(text).casefold()
    return unit in _CANONICAL or _OTHER_UNITS.fullmatch(unit) is not None


def split_unit(title: str) -> tuple[str, str]:
    """Split a column's title into a name and a unit.

    A unit in brackets leaves the name, as in `ECG (mV)`. One that is merely appended, as in `ecg_mV`, stays.
    """
    if (found := _BRACKETED.fullmatch(title)) and is_unit(found[2]):
        return found[1] or title, tidy_unit(found[2])
    if found := _SUFFIXED.fullmatch(title):
        unit = tidy_unit(found[2])
        # `Lead V` names a chest lead, not volts.
        if unit in VOLT_UNITS | {"g", "mg"} and (unit != "V" or not found[1].casefold().endswith("lead")):
            return title, unit
    return title, tidy_unit(title) if len(title) > 1 and tidy_unit(title) in VOLT_UNITS else ""
