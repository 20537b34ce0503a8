"""What `auto` found, and what it used in each window to find it."""

from dataclasses import dataclass
from typing import Literal

from cardiosift.beats import Beats

Strategy = Literal["clean", "separated", "none"]

STRATEGIES: dict[Strategy, str] = {
    "clean": "Clean: the beats stand well clear of the noise in the leads as they are.",
    "separated": "Noisy: the leads were combined to cancel noise, and searched for this heart's beat shapes.",
    "none": "No heartbeat could be told from noise or a flat line.",
}
"""Each strategy in plain words."""


@dataclass(frozen=True)
class AutoWindow:
    """Samples `start` to before `stop`. `lead_weights` is each ECG lead's share of the evidence, or zeros."""

    start: int
    stop: int
    strategy: Strategy
    lead_weights: tuple[float, ...]

    @property
    def description(self) -> str:
        return STRATEGIES[self.strategy]


@dataclass(frozen=True, eq=False)
class AutoResult:
    """The beats, and windows that cover the recording in order. Both are at the ECG leads' rate."""

    beats: Beats
    windows: tuple[AutoWindow, ...]
