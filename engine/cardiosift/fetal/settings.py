"""What a user can choose about a fetal analysis."""

from dataclasses import dataclass

from cardiosift.errors import SettingError, choose
from cardiosift.separation.contrasts import CONTRASTS, Contrast

MOTHER = "maternal"
TRACKS = (MOTHER, "fetus1", "fetus2")
"""The hearts, as file names and the label store call them."""

HEART_NAMES = dict(zip(TRACKS, ("Mother", "Fetus 1", "Fetus 2"), strict=True))


@dataclass(frozen=True)
class FetalSettings:
    """`fetuses` is how many are expected; None reports as many as are found. `contrast` is FastICA's."""

    fetuses: int | None = None
    contrast: str | Contrast = "tanh"
    seed: int = 0

    def __post_init__(self) -> None:
        if self.fetuses not in (None, 1, 2):
            raise SettingError(f"The number of fetuses must be 1 or 2, not {self.fetuses}.")
        if self.seed < 0:
            raise SettingError(f"The seed must be 0 or more, not {self.seed}.")
        if isinstance(self.contrast, str):
            choose(CONTRASTS, self.contrast, "contrast")
