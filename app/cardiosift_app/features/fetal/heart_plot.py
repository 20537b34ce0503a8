"""One heart's signal, with its track of beats to edit."""

from PySide6.QtGui import QPainter

from cardiosift.fetal.settings import TRACKS
from cardiosift_app.state.lead_state import LeadState
from cardiosift_app.widgets.drawing import CENTRE, draw_text
from cardiosift_app.widgets.lead_editor import LeadEditor
from cardiosift_app.widgets.theme import theme


def heart_colour(track: str) -> str:
    return theme().series[TRACKS.index(track)]


class HeartPlot(LeadEditor):
    """`remark` is written across the paper when there is no signal to show."""

    def __init__(self, state: LeadState, track: str) -> None:
        super().__init__(state, track=track, series=TRACKS.index(track), grades=False, time_axis=False)
        self.remark = ""
        self.setMinimumHeight(58)

    def draw(self, painter: QPainter) -> None:
        super().draw(painter)
        draw_text(painter, self.paper, self.remark, theme().muted, align=CENTRE)
