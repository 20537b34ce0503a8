"""Saying in words which hearts were not found."""

from collections.abc import Mapping

import numpy as np

from cardiosift.beats import Beats
from cardiosift.fetal.settings import HEART_NAMES, MOTHER

SUSPECT_MATERNAL_BPM = 120.0
NOTED_COVERAGE = 0.9
LONGEST_INTERVAL_S = 2.0


def missing_hearts(hearts: Mapping[str, Beats], expected: int | None, duration_s: float) -> list[str]:
    """Return a sentence for each heart that is missing, or missing for long. `hearts` is by track."""
    found = {track: beats for track, beats in hearts.items() if len(beats) > 1}
    fetuses = len(found.keys() - {MOTHER})
    if not found:
        return ["No heartbeat was found: no mother and no fetus."]
    notes = [] if MOTHER in found else ["The mother was not found."]
    if fetuses == 0:
        notes.append("No fetus was found.")
        if (bpm := 60 / np.median(np.diff(found[MOTHER].times_s))) >= SUSPECT_MATERNAL_BPM:
            notes.append(
                f"The one heart, taken as the mother's, beats at {bpm:.0f} BPM; it could be a fetus's."
            )
    elif expected == 2 and fetuses == 1:
        notes.append("Only one of two fetuses was found.")
    for track, beats in found.items():
        gaps_s = np.diff(beats.times_s, prepend=0, append=duration_s)
        if (share := gaps_s[gaps_s <= LONGEST_INTERVAL_S].sum() / duration_s) < NOTED_COVERAGE:
            notes.append(f"{HEART_NAMES[track]} was found in only {100 * share:.0f} % of the recording.")
    return notes
