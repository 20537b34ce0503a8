"""Times from a recording's start, as people type them and as an axis shows them."""

import math

from cardiosift.errors import SettingError
from cardiosift.wording import format_time

TICK_STEPS_S = (0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 30, 60, 120, 300, 600, 1800, 3600, 7200, 21600, 86400)


def parse_time(text: str) -> float:
    """Read seconds, `m:ss` or `h:mm:ss`."""
    try:
        parts = [float(part) for part in text.replace(",", ".").split(":")]
    except ValueError:
        parts = []
    if not 1 <= len(parts) <= 3 or not all(0 <= part < math.inf for part in parts):
        raise SettingError(f"{text!r} is not a time; type seconds, m:ss or h:mm:ss.")
    return sum(part * 60**place for place, part in enumerate(reversed(parts)))


def time_ticks(start_s: float, stop_s: float, most: float) -> list[tuple[float, str]]:
    """Return at most about `most` round times between two times, each with its text."""
    least_s = (stop_s - start_s) / max(most, 1)
    step_s = next((step for step in TICK_STEPS_S if step >= least_s), math.ceil(least_s / 86400) * 86400)
    decimals = max(-math.floor(math.log10(step_s)), 0)
    counts = range(math.ceil(start_s / step_s - 1e-9), math.floor(stop_s / step_s + 1e-9) + 1)
    return [(count * step_s, format_time(count * step_s, decimals=decimals)) for count in counts]
