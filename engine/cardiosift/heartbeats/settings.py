"""The choices that define a published method."""

from dataclasses import dataclass, fields
from numbers import Integral

from cardiosift.detection.detectors import DETECTORS
from cardiosift.errors import SettingError, choose
from cardiosift.selection.selectors import SELECTORS
from cardiosift.separation.contrasts import CONTRASTS, Contrast
from cardiosift.separation.separators import PUBLISHED_LAGS, SEPARATORS

MAX_LAGS = 40
WINDOW_RANGE_S = (2.0, 120.0)


@dataclass(frozen=True, kw_only=True, repr=False)
class Settings:
    """A separator, a selector and a detector, by name. The defaults are RCODE as Wedekind 2018 ran it.

    `contrast` may also be a function. `lags` is in samples. `iterations` limits FastICA; None leaves the
    limit to the separator. `without` has the names, or indices from 0, of ECG leads to leave out.
    """

    separator: str = "spatio-temporal"
    contrast: str | Contrast = "skew"
    lags: int = PUBLISHED_LAGS
    selector: str = "rcode"
    detector: str = "maximum-search"
    seed: int = 0
    window_s: float = 10.0
    iterations: int | None = None
    without: tuple[str | int, ...] = ()

    def __post_init__(self) -> None:
        without = (self.without,) if isinstance(self.without, str | int) else tuple(self.without)
        object.__setattr__(self, "without", without)
        choose(SEPARATORS, self.separator, "separator")
        if not callable(self.contrast):
            choose(CONTRASTS, self.contrast, "contrast")
        choose(SELECTORS, self.selector, "selector")
        choose(DETECTORS, self.detector, "detector")
        if not (isinstance(self.lags, Integral) and 0 <= self.lags <= MAX_LAGS):
            raise SettingError(f"The lags must be a whole number from 0 to {MAX_LAGS}, not {self.lags}.")
        if not (isinstance(self.seed, Integral) and self.seed >= 0):
            raise SettingError(f"The seed must be a whole number from 0 up, not {self.seed}.")
        if self.iterations is not None and not (
            isinstance(self.iterations, Integral) and self.iterations > 0
        ):
            raise SettingError(f"The iterations must be a whole number from 1 up, not {self.iterations}.")
        shortest_s, longest_s = WINDOW_RANGE_S
        if not shortest_s <= self.window_s <= longest_s:
            raise SettingError(f"A window must last {shortest_s:g} to {longest_s:g} s, not {self.window_s}.")

    def __repr__(self) -> str:
        """The Python that makes these settings, without the defaults."""
        values = ((field, getattr(self, field.name)) for field in fields(self))
        changed = [f"{field.name}={value!r}" for field, value in values if value != field.default]
        return f"Settings({', '.join(changed)})"
