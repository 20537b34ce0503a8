"""The selected component: why it won or lost, its weights, and what the user can do with it."""

from PySide6.QtWidgets import QCheckBox, QWidget

from cardiosift_app.features.inspect import terms
from cardiosift_app.features.inspect.inspector import Inspector
from cardiosift_app.features.inspect.verdict import verdict
from cardiosift_app.features.inspect.weights_map import WeightsMap
from cardiosift_app.state.beat_search import BeatSearch
from cardiosift_app.state.edits import Edits
from cardiosift_app.widgets.controls import button, column, holding, label, row, tooltip

NAMED_SHARE = 0.1  # of the evidence; a lead that gives `auto` less is not named


class ComponentPanel(QWidget):
    def __init__(self, edits: Edits, beat_search: BeatSearch, inspector: Inspector) -> None:
        super().__init__()
        self._beat_search, self._inspector = beat_search, inspector
        self.title = label(role="heading")
        self.verdict = label(tip=f"{terms.D_H}\n{terms.ALT_SKEW}")
        self.weights = WeightsMap()
        self.use = button(
            "Use its beats", inspector.use_selected, role="primary", tip="Overrule the pick in this window."
        )
        self.automatic = button(
            "Back to auto", inspector.use_automatic, tip="Remove your picks from this window."
        )
        self.reject = button("Reject", self._toggle_rejected, tip="Rebuild the leads without this component.")
        self.reject.setCheckable(True)
        self.keep = button(
            "Keep only this", self._keep_only, tip="Rebuild the leads from this component alone."
        )
        self.rebuilt = QCheckBox("Show the rebuilt leads")
        self.rebuilt.setToolTip(tooltip("The leads, less the components that you reject in this window."))
        self.rebuilt.clicked.connect(lambda on: inspector.set_rejected(inspector.rejected, show=on))
        self.source = label(role="muted")
        self.notes = label(role="muted")
        self._details = holding(
            column(
                self.title,
                self.verdict,
                self.weights,
                row(self.use, self.automatic, spacing=4),
                row(self.reject, self.keep, spacing=4),
                self.rebuilt,
                self.notes,
            )
        )
        self.setLayout(
            column(self._details, label("Beats on the leads", role="heading"), self.source, None, margin=10)
        )
        inspector.changed.connect(self.refresh)
        edits.changed.connect(self.refresh)

    def refresh(self) -> None:
        inspector, current = self._inspector, self._inspector.current
        if not inspector.windows.active:
            return
        self._details.setEnabled(current is not None)
        self.source.setText(self._source() if current else "")
        if current is None:
            self.title.setText("Component")
            self.verdict.setText("")
            self.weights.show_weights(0 * self.weights.weights, self.weights.names)
            return
        selected = inspector.selected
        self.title.setText(f"Component #{selected}, one of {len(current.weights)}")
        self.verdict.setText(verdict(current, selected))
        self.weights.show_weights(current.weights[selected], current.window.lead_names)
        self.use.setEnabled(inspector.own_pick != selected)
        self.automatic.setEnabled(inspector.overruled)
        self.reject.setChecked(selected in inspector.rejected)
        self.rebuilt.setChecked(inspector.show_rebuilt)
        self.notes.setText(" ".join(current.window.notes))
        self.notes.setVisible(bool(current.window.notes))

    def _source(self) -> str:
        """Say where the suggested beats of this window came from."""
        inspector, found = self._inspector, self._beat_search.found
        assert inspector.current
        if inspector.overruled:
            own = inspector.own_pick
            return (
                "Some come from your pick in another window."
                if own is None
                else f"They follow your pick, #{own}."
            )
        if found is None:
            return "They come from auto, the default detector."
        window = inspector.current.window
        middle = (window.start + window.stop) / 2 * found.beats.fs / window.fs
        used = next((each for each in found.windows if middle < each.stop), found.windows[-1])
        shares = sorted(zip(used.lead_weights, window.lead_names, strict=True), reverse=True)
        leads = ", ".join(
            f"{name}\N{NO-BREAK SPACE}{share:.0%}" for share, name in shares if share >= NAMED_SHARE
        )
        return f"They come from auto, the default detector.\n{used.description}" + (
            f"\nMain leads: {leads}" if leads else ""
        )

    def _toggle_rejected(self) -> None:
        self._inspector.set_rejected(self._inspector.rejected ^ {self._inspector.selected})

    def _keep_only(self) -> None:
        self._inspector.set_rejected(frozenset(self._inspector.order) - {self._inspector.selected})
