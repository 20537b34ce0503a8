"""The selected component: why it won or lost, its weights, and what the user can do with it."""

from PySide6.QtWidgets import QCheckBox, QWidget

from cardiosift_app.features.inspect import terms
from cardiosift_app.features.inspect.inspected import AUTO
from cardiosift_app.features.inspect.inspector import Inspector
from cardiosift_app.features.inspect.spectrum_plot import SpectrumPlot
from cardiosift_app.features.inspect.verdict import auto_verdict, verdict
from cardiosift_app.features.inspect.weights_map import WeightsMap
from cardiosift_app.state.edits import Edits
from cardiosift_app.widgets.controls import button, column, holding, label, row, steady, tooltip


class ComponentPanel(QWidget):
    def __init__(self, edits: Edits, inspector: Inspector) -> None:
        super().__init__()
        self._inspector = inspector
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
        self.source = steady(label(role="muted"), 1)
        self.spectrum = SpectrumPlot(inspector)
        self.notes = label(role="muted")
        # The buttons come first, so that no text can move them.
        self._details = holding(
            column(
                row(self.use, self.automatic, spacing=4),
                self.source,
                row(self.reject, self.keep, spacing=4),
                self.rebuilt,
                self.title,
                self.spectrum,
                self.weights,
                self.verdict,
                self.notes,
                spacing=4,
            )
        )
        self.setLayout(column(self._details, None, margin=10, spacing=0))
        inspector.changed.connect(self.refresh)
        edits.changed.connect(self.refresh)

    def refresh(self) -> None:
        inspector, current = self._inspector, self._inspector.current
        if not inspector.windows.active:
            return
        self._details.setEnabled(current is not None)
        self.source.setText(self._source() if current else "")
        self.notes.setText(" ".join(current.window.notes) if current else "")
        if current is None:
            self.title.setText("Component")
            self.verdict.setText("")
            self.weights.show_weights(0 * self.weights.weights, self.weights.names)
            return
        selected = inspector.selected
        if selected == AUTO:
            self.title.setText("auto's heart trace")
            self.verdict.setText(auto_verdict(current, blind=inspector.blind))
        else:
            self.title.setText(f"Component #{selected}, one of {len(current.weights)}")
            self.verdict.setText(verdict(current, selected))
            self.weights.show_weights(current.weights[selected], current.window.lead_names)
        self.weights.setVisible(selected != AUTO)
        self.use.setEnabled(selected not in (inspector.own_pick, AUTO))
        self.automatic.setEnabled(inspector.overruled)
        self.reject.setEnabled(selected != AUTO)
        self.keep.setEnabled(selected != AUTO)
        self.reject.setChecked(selected in inspector.rejected)
        self.rebuilt.setChecked(inspector.show_rebuilt)

    def _source(self) -> str:
        """Say where the suggested beats of this window came from."""
        if not self._inspector.overruled:
            return "The leads' beats come from auto."
        own = self._inspector.own_pick
        return "Some beats follow another pick." if own is None else f"The leads' beats follow #{own}."

    def _toggle_rejected(self) -> None:
        self._inspector.set_rejected(self._inspector.rejected ^ {self._inspector.selected})

    def _keep_only(self) -> None:
        self._inspector.set_rejected(frozenset(self._inspector.order) - {self._inspector.selected})
