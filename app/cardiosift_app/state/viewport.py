"""Where the view is and how the leads are drawn. All views share it."""

from dataclasses import dataclass

from PySide6.QtCore import QObject, Signal

PAGE_MM = 250.0  # the paper across a plot, as on a printed 10 s strip
STANDARD_SPEED_MM_PER_S = 25.0
STANDARD_GAIN_MM_PER_MV = 10.0
GAINS_MM_PER_MV = (1.25, 2.5, 5.0, 10.0, 20.0, 40.0, 80.0, 160.0)
SHORTEST_SPAN_S = 0.25


@dataclass(frozen=True)
class Gain:
    """With `fit`, or on an uncalibrated lead, the standard gain stands for "fills its lane".

    With `shrink`, a lead that would leave its lane is drawn at half the gain, or a quarter, and so on.
    """

    mm_per_mv: float = STANDARD_GAIN_MM_PER_MV
    fit: bool = False
    shrink: bool = False

    def stepped(self, steps: int) -> "Gain":
        index = GAINS_MM_PER_MV.index(self.mm_per_mv) + steps
        return Gain(GAINS_MM_PER_MV[min(max(index, 0), len(GAINS_MM_PER_MV) - 1)], self.fit)


PAPER_GAIN = Gain(shrink=True)


@dataclass(frozen=True)
class DisplayFilters:
    """Filters for the eye only. No analysis, label or export sees them."""

    drift: bool = False
    mains_hz: float = 0.0
    muscle: bool = False

    def __bool__(self) -> bool:
        return self.drift or self.muscle or bool(self.mains_hz)


class Viewport(QObject):
    """The stretch of time in view (`moved`), and the gain, filters and order of the leads (`restyled`)."""

    moved = Signal()
    restyled = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.duration_s = 0.0
        self.start_s = 0.0
        self.span_s = PAGE_MM / STANDARD_SPEED_MM_PER_S
        self.gain = Gain()
        self.filters = DisplayFilters()
        self.leads: tuple[int, ...] = ()
        self.rows = 1

    @property
    def stop_s(self) -> float:
        return self.start_s + self.span_s

    @property
    def speed_mm_per_s(self) -> float:
        return self.rows * PAGE_MM / self.span_s

    def samples(self, fs: float) -> tuple[int, int]:
        """The first sample in view, and the one after the last."""
        return round(self.start_s * fs), round(min(self.stop_s, self.duration_s) * fs)

    def show(self, start_s: float, span_s: float | None = None) -> None:
        """Move there, or as near as the recording allows. The last page may end in blank paper."""
        longest_s = max(self.duration_s, self.rows * PAGE_MM / STANDARD_SPEED_MM_PER_S)
        span_s = min(max(span_s or self.span_s, SHORTEST_SPAN_S), longest_s)
        last_page_s = (self.duration_s - 1e-6) // span_s * span_s
        start_s = round(max(min(start_s, last_page_s), 0.0), 6)
        if (start_s, span_s) != (self.start_s, self.span_s):
            self.start_s, self.span_s = start_s, span_s
            self.moved.emit()

    def scroll(self, pages: float) -> None:
        self.show(self.start_s + pages * self.span_s)

    def centre(self, time_s: float) -> None:
        self.show(time_s - self.span_s / 2)

    def turn_to(self, time_s: float) -> None:
        """Show the page that holds a time, with pages counted from the recording's start."""
        self.show((time_s + 1e-9) // self.span_s * self.span_s)

    def reveal(self, time_s: float) -> None:
        if not self.start_s <= time_s < self.stop_s:
            self.turn_to(time_s)

    def zoom(self, factor: float, anchor_s: float | None = None) -> None:
        """Multiply the span, keeping `anchor_s` (the middle by default) where it is."""
        anchor_s = self.start_s + self.span_s / 2 if anchor_s is None else anchor_s
        span_s = max(self.span_s * factor, SHORTEST_SPAN_S)
        self.show(anchor_s - (anchor_s - self.start_s) * span_s / self.span_s, span_s)

    def set_speed(self, mm_per_s: float = STANDARD_SPEED_MM_PER_S) -> None:
        self.show(self.start_s, self.rows * PAGE_MM / mm_per_s)

    def set_rows(self, rows: int, keep_s: float | None = None) -> None:
        """Wrap the page over so many rows of paper, at the same speed, with `keep_s` still in view."""
        line_s, self.rows = self.span_s / self.rows, rows
        lines_down = 0 if keep_s is None else (keep_s - self.start_s) // line_s
        self.show(self.start_s + lines_down // rows * rows * line_s, rows * line_s)
        self.restyled.emit()

    def set_gain(self, gain: Gain) -> None:
        self.gain = gain
        self.restyled.emit()

    def set_filters(self, filters: DisplayFilters) -> None:
        self.filters = filters
        self.restyled.emit()

    def set_leads(self, leads: tuple[int, ...]) -> None:
        """Show these channels of the whole recording, from the top."""
        self.leads = leads
        self.restyled.emit()
