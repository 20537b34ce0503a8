"""The one selection that all parts of Review share, and the ways of making it."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QObject, Signal

from cardiosift.arrays import Ints
from cardiosift_app.features.review.model import ReviewModel
from cardiosift_app.features.review.standing import Standing
from cardiosift_app.state.selection import Selection
from cardiosift_app.state.viewport import Viewport

if TYPE_CHECKING:
    from cardiosift.review.families import Families


def _none() -> Ints:
    return np.empty(0, dtype=np.int64)


@dataclass(frozen=True, eq=False)
class Choice:
    """The strips show the rows `listed`: the members of `families`, or else beats from a lasso.

    A key acts on those `picked`, or on all if none is. `one_by_one` says that each was clicked or led to,
    and `led` that Space did it. `focus` is the row that the leads show.
    """

    families: tuple[int, ...] = ()
    listed: Ints = field(default_factory=_none)
    picked: Ints = field(default_factory=_none)
    focus: int | None = None
    one_by_one: bool = False
    led: bool = False

    @property
    def rows(self) -> Ints:
        return self.picked if len(self.picked) else self.listed


class Chooser(QObject):
    """`range_s` is the stretch that HRV and rhythm marks apply to, or None for the whole recording."""

    changed = Signal()
    range_changed = Signal()

    def __init__(self, model: ReviewModel, viewport: Viewport, selection: Selection) -> None:
        super().__init__(model)
        self._model, self._viewport, self._selection = model, viewport, selection
        self._of: Families | None = None
        self._moving = self.in_front = self.within_family = False
        self.choice = Choice()
        self._seen = selection.beat, selection.span
        self.range_s: tuple[float, float] | None = None
        model.changed.connect(self._follow_model)
        selection.changed.connect(self._follow_leads)

    @property
    def _standing(self) -> Standing:
        assert self._model.standing
        return self._model.standing

    def choose(self, choice: Choice, *, go: bool = True) -> None:
        self._model.when_current(None)
        self.choice = choice
        if go:
            self.show_focus()
        self.changed.emit()

    def show_focus(self, *, move: bool = True) -> None:
        if self.in_front and self._model.standing and self.choice.focus is not None:
            self._moving = True
            if move:
                self._viewport.centre(float(self._standing.times_s[self.choice.focus]))
            self._selection.select_beat(int(self._standing.families.samples[self.choice.focus]))
            self._moving = False

    def choose_family(self, family: int, *, toggle: bool = False) -> None:
        chosen = tuple(sorted({family} ^ set(self.choice.families))) if toggle else ()
        listed = self._members(chosen or (family,))
        self.choose(Choice(chosen or (family,), listed, focus=int(listed[-1])))

    def step_family(self, step: int) -> None:
        if self._model.standing:
            order, chosen = self._standing.shown_families, self.choice.families
            at = order.index(chosen[-1]) + step if chosen else 0
            self.choose_family(order[at % len(order)])

    def pick_beat(self, row: int, *, toggle: bool = False, led: bool = False, go: bool = True) -> None:
        """Pick one beat, among its family unless it is listed already; with `toggle`, one more or fewer."""
        old = self.choice
        picked = np.setxor1d(old.picked, [row]) if toggle else np.array([row])
        families, listed = old.families, old.listed
        if row not in listed or led:
            families = () if len(picked) > 1 else (int(self._standing.families.family[row]),)
            listed = self._members(families) if families else self._ordered(picked)
        one_by_one = len(picked) > 0 and (not toggle or old.one_by_one or not len(old.picked))
        self.choose(Choice(families, listed, picked, row, one_by_one, led), go=go)

    def step_beat(self, step: int) -> None:
        listed, picked = self.choice.listed, self.choice.picked
        if len(listed):
            at = int(np.flatnonzero(listed == self.choice.focus)[0]) + step if len(picked) else 0
            self.pick_beat(int(listed[np.clip(at, 0, len(listed) - 1)]))

    def pick_strips(self, rows: Ints, *, add: bool = False) -> None:
        """Pick several of the listed beats at a stroke."""
        if len(rows):
            picked = np.union1d(rows, self.choice.picked if add else _none())
            self.choose(replace(self.choice, picked=picked, focus=int(rows[0]), one_by_one=False, led=False))

    def lasso(self, rows: Ints, *, add: bool = False, go: bool = True) -> None:
        """List and choose the beats that were drawn round in a plot."""
        old = self.choice
        if self.within_family and go and old.focus is not None:
            family = self._standing.families.family
            rows = rows[np.isin(family[rows], old.families or family[old.listed])]
        if add and (len(old.picked) or not old.families):
            rows = np.union1d(rows, old.rows)
        if len(rows):
            listed = self._ordered(rows)
            self.choose(Choice((), listed, focus=int(listed[0])), go=go)

    def set_range(self, range_s: tuple[float, float] | None) -> None:
        self.range_s = range_s
        self.range_changed.emit()

    @property
    def can_widen(self) -> bool:
        return bool(
            self._model.standing and (self.range_s or len(self.choice.picked) or not self.choice.families)
        )

    def widen(self) -> None:
        """Step back: from a range to the recording, and from picked beats to their family."""
        choice = self.choice
        if self.range_s:
            self.set_range(None)
        elif len(choice.picked):
            self.choose(Choice(choice.families, choice.listed, focus=choice.focus))
        elif choice.focus is not None:
            self.choose_family(int(self._standing.families.family[choice.focus]))

    def _members(self, families: tuple[int, ...]) -> Ints:
        if len(families) == 1:
            return self._standing.families.members(families[0])
        return self._ordered(np.flatnonzero(np.isin(self._standing.families.family, families)))

    def _ordered(self, rows: Ints) -> Ints:
        return rows[np.argsort(-self._standing.opinion.doubt[rows], kind="stable")]

    def _follow_model(self) -> None:
        standing, kept, old = self._model.standing, self._model.kept, self.choice
        found = kept.found if kept and standing else None
        if found is not self._of:
            self._of = found
            self.set_range(None)
            self.choose(Choice())
            if standing:
                self.choose_family(
                    next(iter(np.flatnonzero(standing.open_counts).tolist()), standing.shown_families[0])
                )
        elif standing and old.families:
            # A split, a merge or an undo may have changed who belongs.
            members = np.isin(standing.families.family, old.families)
            if members.sum() != len(old.listed) or not members[old.listed].all():
                assert old.focus is not None
                left = [family for family in old.families if family in standing.shown_families]
                self.choose_family(left[0] if left else int(standing.families.family[old.focus]))

    def _follow_leads(self) -> None:
        """A beat clicked in the leads, or a span dragged across them, is chosen everywhere."""
        standing, beat, span = self._model.standing, self._selection.beat, self._selection.span
        if self._moving or not self.in_front or not standing or (beat, span) == self._seen:
            self._seen = beat, span
            return
        self._seen, families = (beat, span), standing.families
        if span:
            self.set_range((span.start / families.fs, span.stop / families.fs))
            self.lasso(
                np.flatnonzero((families.samples >= span.start) & (families.samples < span.stop)), go=False
            )
        elif beat is not None:
            row = int(families.index_of(np.array([beat]))[0])
            if row >= 0:
                self.pick_beat(row, go=False)
            else:
                self.choose(Choice(), go=False)
