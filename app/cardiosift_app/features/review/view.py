"""The Review view: families, their beats, the RR plots and the leads, which all share one selection."""

import numpy as np
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QSizePolicy, QSplitter, QStackedWidget

from cardiosift_app.features.review.cards import FamilyCards
from cardiosift_app.features.review.choosing import Chooser
from cardiosift_app.features.review.deciding import Decider
from cardiosift_app.features.review.events_list import Entry
from cardiosift_app.features.review.interval_plots import PoincarePlot, RatePlot
from cardiosift_app.features.review.looks import HEART_TRACE
from cardiosift_app.features.review.marks import MarkAsker
from cardiosift_app.features.review.model import ReviewModel
from cardiosift_app.features.review.panel import ReviewPanel
from cardiosift_app.features.review.portrait import Portrait
from cardiosift_app.features.review.strips import BeatStrips
from cardiosift_app.features.review.words import describe_choice
from cardiosift_app.state.lead_state import LeadState
from cardiosift_app.state.notices import Notices
from cardiosift_app.widgets.controls import button, choice, column, holding, label, refill, row, tooltip
from cardiosift_app.widgets.lead_editor import LeadEditor
from cardiosift_app.widgets.view import View

LEADS_SHOWN = 3
HEIGHTS_PX = (144, 172, 140, 190)


class ReviewView(View):
    offers = frozenset()
    hints = (
        "Each card is a family of like beats. N, S, V or F types it, Enter agrees, Delete rejects it.",
        "The strips begin with its least typical beats. Click, Ctrl+click or lasso to pick some out.",
        "Space goes to the most doubtful beat. What you decide retypes the similar beats.",
    )

    def __init__(self, state: LeadState, notices: Notices) -> None:
        super().__init__()
        self._state = state
        desk, jobs = state.desk, state.jobs
        self.model = model = ReviewModel(state, notices, self)
        self.chooser = chooser = Chooser(model, state.viewport, state.selection)
        self.decider = decider = Decider(model, chooser, desk, state.edits, state.marking, notices)
        self.marks = MarkAsker(chooser, state, notices, self)
        self.cards = FamilyCards(model, chooser, jobs, decider.merge)
        self.portrait = Portrait(model, chooser, jobs, decider.shift)
        self.strips = BeatStrips(model, chooser, jobs)
        self.rates, self.poincare = RatePlot(model, chooser, state.viewport), PoincarePlot(model, chooser)
        self.leads = LeadEditor(state, grades=False, heart=True)
        self.panel = self.side = ReviewPanel(model, chooser, decider, self.marks, desk)
        self.side.events.chosen.connect(self._go_to)

        self.caption, self.message = label(wrap=False), label(role="muted")
        self.caption.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.lead_choice = choice(
            {},
            lambda: model.show_lead(self.lead_choice.currentData()),
            tip="What the cards and strips show. The heart trace has the timing, but no lead's true shape.",
        )
        self.within = QCheckBox("Lasso in family")
        self.within.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.within.setToolTip(tooltip("A lasso in the plots then takes only beats of the chosen family"))
        self.within.toggled.connect(lambda on: setattr(chooser, "within_family", on))
        split = button("Split", decider.split, tip="Divide the family, or set the picked beats apart (D)")
        merge = button("Merge", decider.merge, tip="Join the families chosen with Ctrl+click (M)")
        header = row(self.caption, self.within, self.lead_choice, split, merge)
        header.setContentsMargins(8, 3, 12, 0)
        header.setStretchFactor(self.caption, 1)
        plots = row(self.rates, self.poincare, spacing=0)
        plots.setStretch(0, 5)
        plots.setStretch(1, 2)
        members = column(header, row(self.portrait, self.strips, spacing=0), spacing=0)
        upper = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=1)
        for part in (self.cards, holding(members), holding(plots)):
            upper.addWidget(part)
        upper.setSizes(list(HEIGHTS_PX[:3]))
        self._upper = QStackedWidget()
        self._upper.addWidget(self.message)
        self._upper.addWidget(upper)
        whole = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=1)
        whole.addWidget(self._upper)
        whole.addWidget(self.leads)
        whole.setSizes([sum(HEIGHTS_PX[:3]), HEIGHTS_PX[3]])
        self.setLayout(column(whole))
        self._look = model.look
        model.changed.connect(self._show_state)
        chooser.changed.connect(self._show_state)

    def refresh(self) -> None:
        arriving, self.chooser.in_front = not self.chooser.in_front, True
        self.model.want(True)
        self.side.refresh()
        if arriving:
            self.chooser.show_focus()

    def leave(self) -> None:
        self.chooser.in_front = False
        self.model.want(False)

    def event(self, event: QEvent) -> bool:
        """Esc widens the choice while it can, and only then is the window's."""
        if isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Escape and self.chooser.can_widen:
            if event.type() == QEvent.Type.KeyPress:
                self.chooser.widen()
            event.accept()
            return True
        return super().event(event)

    def _show_state(self) -> None:
        standing, look = self.model.standing, self.model.look
        self._upper.setCurrentIndex(standing is not None)
        self.message.setText(self.model.why_not)
        self.caption.setText(describe_choice(standing, self.chooser.choice) if standing else "")
        if look is not self._look:
            self._look, of_leads = look, self.model.leads_look
            if not (look and of_leads):
                self.leads.show_signals(None)
                return
            names = {channel.name: lead for lead, channel in enumerate(of_leads.leads.channels)}
            refill(
                self.lead_choice, {**names, HEART_TRACE: None}, look.order[0] if look is of_leads else None
            )
            self.leads.show_signals(of_leads.leads.select(sorted(of_leads.order[:LEADS_SHOWN])))

    def _go_to(self, entry: Entry) -> None:
        """Show an event from its first beat, which is then the chosen one. A long one becomes the range."""
        standing, viewport = self.model.standing, self._state.viewport
        if standing:
            row = int(np.abs(standing.times_s - entry.start_s).argmin())
            self.chooser.pick_beat(row, go=False)
        length_s = min(entry.end_s - entry.start_s, 0.8 * viewport.span_s)
        viewport.centre(entry.start_s + length_s / 2)
        self.chooser.show_focus(move=False)
        is_long = entry.end_s - entry.start_s > viewport.span_s
        self.chooser.set_range((entry.start_s, entry.end_s) if is_long else None)
