"""All that a plot of leads shows and edits."""

from dataclasses import dataclass

from cardiosift_app.state.beat_search import BeatSearch
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.edits import Edits
from cardiosift_app.state.grading import Grading
from cardiosift_app.state.heart_traces import HeartTraces
from cardiosift_app.state.jobs import Jobs
from cardiosift_app.state.marking import Marking
from cardiosift_app.state.modes import Modes
from cardiosift_app.state.selection import Selection
from cardiosift_app.state.viewport import Viewport


@dataclass(frozen=True, eq=False)
class LeadState:
    desk: Desk
    modes: Modes
    viewport: Viewport
    selection: Selection
    edits: Edits
    marking: Marking
    grading: Grading
    heart: HeartTraces
    jobs: Jobs
    search: BeatSearch
