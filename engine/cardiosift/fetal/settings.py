"""What a user can choose about a fetal analysis."""

from dataclasses import dataclass

from cardiosift.errors import SettingError, choose
from cardiosift.separation.contrasts import CONTRASTS, Contrast


@dataclass(frozen=True)
class FetalSettings:
    """`fetuses` is how many are expected; None reports as many as are found. `contrast` is FastICA's."""

    fetuses: int | None = None
    contrast: str | Contrast = "tanh"
    seed: int = 0

    def __post_init__(self) -> None:
        if self.fetuses not in (None, 1, 2):
            raise SettingError(f"The number of fetuses must be 1 or 2, not {self.fetuses}.")
        if isinstance(self.contrast, str):
            choose(CONTRASTS, self.contrast, "contrast")
