"""Building the state that features share. Only the code that wires parts together sees the whole of it."""

from dataclasses import asdict

from PySide6.QtCore import QObject

from cardiosift_app.state.beat_search import BeatSearch
from cardiosift_app.state.bookmark import Bookmark
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.draft_notes import DraftNotes
from cardiosift_app.state.edits import Edits
from cardiosift_app.state.grading import Grading
from cardiosift_app.state.heart_traces import HeartTraces
from cardiosift_app.state.jobs import Jobs
from cardiosift_app.state.lead_state import LeadState
from cardiosift_app.state.marking import Marking
from cardiosift_app.state.modes import Modes
from cardiosift_app.state.notices import Notices
from cardiosift_app.state.opener import Opener
from cardiosift_app.state.preferences import Preferences
from cardiosift_app.state.selection import Selection
from cardiosift_app.state.unsaved import Unsaved
from cardiosift_app.state.viewport import DisplayFilters, Viewport
from cardiosift_app.state.worklist import Worklist


class Workspace(QObject):
    def __init__(self) -> None:
        super().__init__()
        self.preferences = preferences = Preferences()
        self.notices = notices = Notices(self)
        self.unsaved = Unsaved(self)
        self.jobs = jobs = Jobs(self)
        self.viewport = viewport = Viewport(self)
        self.modes = modes = Modes(preferences, self)
        self.desk = desk = Desk(preferences, jobs, self)
        self.worklist = worklist = Worklist(jobs, self)
        self.selection = selection = Selection(viewport, preferences, self)
        self.edits = edits = Edits(desk, jobs, notices, self)
        self.marking = Marking(desk, selection, edits, notices)
        self.grading = Grading(selection, edits, notices, DraftNotes(desk, preferences), self)
        self.opener = Opener(desk, modes, viewport, selection, worklist, jobs, notices, preferences)
        self.beat_search = BeatSearch(desk, viewport, edits, jobs, notices)
        self.heart = heart = HeartTraces(desk, self.beat_search, jobs, preferences)
        self.lead_state = LeadState(
            desk, modes, viewport, selection, edits, self.marking, self.grading, heart, jobs, self.beat_search
        )
        self._bookmark = Bookmark(desk, viewport, edits, worklist)
        jobs.failed.connect(notices.report)
        jobs.cancelled.connect(notices.say)
        viewport.filters = DisplayFilters(
            *(preferences.get(f"filter_{key}", usual) for key, usual in asdict(DisplayFilters()).items())
        )
        viewport.restyled.connect(self._remember_filters)

    def _remember_filters(self) -> None:
        for key, value in asdict(self.viewport.filters).items():
            if value != self.preferences.get(f"filter_{key}", getattr(DisplayFilters(), key)):
                self.preferences.set(f"filter_{key}", value)

    def close(self) -> None:
        self.desk.leaving.emit()
        self.edits.watch.stop()
        self._bookmark.stop()
        self.jobs.close()
        if self.desk.session:
            self.desk.session.store.close()
