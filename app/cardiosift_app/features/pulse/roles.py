"""Which channels are PPG, acceleration and ECG, and remembering what the user said about that."""

import json
from dataclasses import replace

from cardiosift.io.options import ReadOptions, channel_key
from cardiosift.pulse.channels import default_ppg
from cardiosift.recording import Recording
from cardiosift_app.state.preferences import Preferences

ROLES = {"Not used": "", "PPG": "ppg", "Acceleration": "acceleration", "ECG": "ecg"}
PREFERENCE = "pulse_roles"


def roles_of(chosen: Recording, preferences: Preferences) -> tuple[str, ...]:
    """Return each channel's role: as set for a file like this one, or else by its kind."""
    kept = preferences.get(PREFERENCE, dict[str, object]()).get(_key(chosen))
    if isinstance(kept, list) and len(kept) == len(chosen.channels):
        return tuple(role if role in ROLES.values() else "" for role in kept)
    lights = default_ppg(chosen)
    return tuple(
        "ppg" if index in lights else channel.kind if channel.kind in ROLES.values() else ""
        for index, channel in enumerate(chosen.channels)
    )


def remember_roles(chosen: Recording, roles: tuple[str, ...], preferences: Preferences) -> None:
    if chosen.path:
        kept = preferences.get(PREFERENCE, dict[str, object]())
        preferences.set(PREFERENCE, kept | {_key(chosen): list(roles)})


def with_roles_as_kinds(options: ReadOptions, chosen: Recording, roles: tuple[str, ...]) -> ReadOptions:
    """Return options that open the file with each role as its channel's kind, for every view to see."""
    keys = [channel_key(chosen.whole.channels, index) for index in chosen.whole_indices]
    marked = {key: role for key, role in zip(keys, roles, strict=True) if role}
    return replace(
        options, kinds=(*(pair for pair in options.kinds if pair[0] not in marked), *marked.items())
    )


def _key(chosen: Recording) -> str:
    """Files in one folder with the same channels are taken to come from one device."""
    folder = str(chosen.path.parent) if chosen.path else ""
    return json.dumps([folder, *([channel.name, channel.kind] for channel in chosen.channels)])
