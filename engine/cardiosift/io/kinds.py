"""Guessing what a channel measures from its name and unit."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from cardiosift.io.units import VOLT_UNITS, tidy_unit
from cardiosift.recording import Channel, ChannelKind

_DERIVED = re.compile(
    r"\b(hr|hrv|bpm|rr|rri|ibi|rate|status|quality|sqi|flags?|marker|mark|markers|events?|trig|trigger|peaks?"
    r"|labels?|annotations?|battery|batt|lead ?off|contact$|spo 2|sao 2|o 2|sat|resp\w*|counter|index"
    r"|timestamp|time$|heartrate|ambient|impedance|imp|comments?|remarks?|notes?)\b"
)
_ECG = re.compile(r"\b([afm]?e[ck]g\w*|\w*e[ck]g|экг|electrocardio\w*|elektrokardio\w*)\b|心电|心電")
_PPG = re.compile(r"\b(\w*ppg\w*|pleth\w*|photopleth\w*|bvp|ir|infrared|red|green|фпг)\b")
_ACCELERATION = re.compile(r"\b(acc|acc[xyz]|[xyz]acc|acl|accel\w*|a ?[xyz]$|beschleunigung)\b")
_OTHER = re.compile(
    r"\b(eeg|e[om]g\w*|egg|eda|gsr|abp|art|[nc]?i?bp|cvp|pap|icp|lap|rap|uap|co 2|etco 2|temp\w*|skt|gyr\w*"
    r"|mag|mag[xyz]|magn\w*|flow|airflow|nasal|snor\w*|pressure|press|position|pos|pulse|pzt|rsp|breath\w*"
    r"|light|lux|sound|mic|pcg|scg|loc|roc|digital|din|dio|ttl|steps?|activity|uc|toco|other|fhr|effort"
    r"|d[io] \d+$)\b"
)
_LEAD = re.compile(
    r"((lead|ableitung|d[eé]riva\w+|afleiding|avledning|отведение) )?"
    r"(i{1,3}|d ?i{1,3}|a ?v ?[rlf]|m?v( [1-9]( r)?)?|v ?[xyz]|ml ?(i{1,3}|[1-3])|mcl( [1-6])?|c[mcs] [1-6]"
    r"|(ll|la|ra|rl) (ll|la|ra|rl))"
    r"|(lead|ableitung|derivation|отведение)( \w+)*|(abdomen|abdominal|abd|thorax|thoracic|direct) \d+"
)
_SCALP_SITE = re.compile(r"(fp|af|f|fc|ft|c|cp|t|tp|p|po|o) ?(z|\d\d?)( .*)?")
_OTHER_UNITS = frozenset({"mmhg", "%", "bpm", "°c", "degc", "deg/s", "°/s", "rad/s", "cmh2o", "kpa", "l/min"})
LOWEST_WAVEFORM_HZ = 50
_KINDS_IN_FILE_NAMES = {"ecg": "ecg", "ekg": "ecg", "ppg": "ppg", "bvp": "ppg", "acc": "acc"}


def words_of(name: str) -> str:
    """Lower the case and split at punctuation, digits and capitals: `AccX_1` gives `acc x 1`."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name)
    return " ".join(re.findall(r"[^\W\d_]+|\d+", spaced.casefold()))


def guess_kind(name: str, unit: str = "") -> ChannelKind:
    """Return the kind that a name or a unit shows, and `unknown` where neither does."""
    words = words_of(name)
    if _DERIVED.search(words) or unit.casefold() in _OTHER_UNITS:
        return "other"
    # Some devices put their own name first, as in `ECGbelt_Accel_X`, so the ECG is tried after the others.
    if _ACCELERATION.search(words) or unit in ("g", "mg", "m/s²"):
        return "acceleration"
    if _PPG.search(words) and not _ECG.search(words):
        return "ppg"
    if _OTHER.search(words) and not re.search(r"\be[ck]g( \d+)?$", words):
        return "other"
    if re.search(r"\b(chin|leg)\b", words) and not _ECG.search(words):
        return "other"
    if _ECG.search(words) or _LEAD.fullmatch(words) or _LEAD.fullmatch(re.sub(r" [muμ]v$", "", words)):
        return "unknown" if words == "mv" else "ecg"
    return "unknown"


def kind_in_file_name(path: Path, columns: int) -> str:
    """Devices that write a file for each sensor name it so. A wide file more likely holds several kinds."""
    kinds = {_KINDS_IN_FILE_NAMES.get(word) for word in words_of(path.name).split()} - {None}
    kind = kinds.pop() if len(kinds) == 1 else None
    return kind if kind and (kind == "ecg" or columns <= 6) else ""


def describe_channel(name: str, unit: str, fs: float, samples: int, *, hint: str = "") -> Channel:
    """Make a channel. `hint` is anything else that the file says about it, such as its sensor."""
    name, unit = " ".join(name.split()), tidy_unit(unit)
    kind = guess_kind(name, unit)
    if (kind == "unknown" and hint) or hint == "digital":
        kind = guess_kind(hint)
    return Channel(name, unit, kind, float(fs), int(samples))


def refine_kinds(channels: Sequence[Channel]) -> tuple[Channel, ...]:
    """Settle the names that only their neighbours explain: C3 beside Fz is EEG, and X beside V6 is a lead.

    DI is lead I only beside other leads or in volts, and else a digital input. A lone, fast `hr` is no rate.
    """
    words = [words_of(channel.name) for channel in channels]
    on_scalp = any(_SCALP_SITE.fullmatch(name) and name[0] in "fo" for name in words)
    has_ecg = any(channel.kind == "ecg" for channel in channels)
    leads = sum(_LEAD.fullmatch(name) is not None for name in words)
    refined = []
    for channel, name in zip(channels, words, strict=True):
        kind = channel.kind
        if kind == "unknown" and on_scalp and (_SCALP_SITE.fullmatch(name) or name in ("a 1", "a 2")):
            kind = "other"
        elif kind == "unknown" and has_ecg and name in ("x", "y", "z") and channel.unit in VOLT_UNITS:
            kind = "ecg"
        elif name == "di" and leads == 1 < len(channels) and channel.unit not in VOLT_UNITS:
            kind = "other"
        elif words == ["hr"] and channel.fs >= LOWEST_WAVEFORM_HZ and not channel.unit:
            kind = "unknown"
        refined.append(replace(channel, kind=kind))
    return tuple(refined)
