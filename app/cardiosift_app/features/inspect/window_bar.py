"""The strip above the rows: what to show over it, what is wrong with this window, and where to go next."""

from functools import partial

from PySide6.QtWidgets import QSizePolicy, QWidget

from cardiosift_app.features.inspect.inspector import Inspector
from cardiosift_app.features.inspect.stepper import GOALS, Stepper
from cardiosift_app.features.inspect.verdict import warning
from cardiosift_app.widgets.controls import button, label, row, set_role, tooltip

WITHOUT_TEXT, WITH_TEXT = "Separate without it", "Use all leads"
WITHOUT_SEVERAL_TEXT = "Separate without them"


class WindowBar(QWidget):
    def __init__(self, inspector: Inspector, stepper: Stepper) -> None:
        super().__init__()
        self._inspector = inspector
        self.overview = button(
            "Overview",
            lambda: inspector.show_overview(not inspector.overview),
            tip="Show all the components in place of the leads (O).",
        )
        self.overview.setCheckable(True)
        self.warning = label()
        self.warning.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.without = button(WITHOUT_SEVERAL_TEXT, self._separate_again, tip="In this window only.")
        self.without.setFixedWidth(self.without.sizeHint().width())
        self.steps = [
            button(
                text,
                partial(stepper.step, goal),
                tip=f"Go to the next window where {goal.text} ({goal.key}).",
            )
            for text, goal in zip(("Next disagreement", "Next unlike auto"), GOALS, strict=True)
        ]
        layout = row(self.overview, self.warning, self.without, *self.steps)
        layout.setContentsMargins(8, 0, 8, 0)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        self.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 4)
        inspector.changed.connect(self.refresh)

    def refresh(self) -> None:
        inspector, current = self._inspector, self._inspector.current
        left_out = current.window.settings.without if current else ()
        problem = warning(current, blind=inspector.blind) if current else ""
        names = [key if isinstance(key, str) else f"lead {key + 1}" for key in left_out]
        text = f"Separated without {', '.join(names)}. {problem}" if left_out else problem
        self.warning.setText(text)
        self.warning.setToolTip(tooltip(text))
        set_role(self.warning, "warning" if problem else "muted")
        self.overview.setChecked(inspector.overview)
        spoilers = self._spoilers() if current else ()
        self.without.setText(
            WITH_TEXT if left_out else WITHOUT_SEVERAL_TEXT if spoilers[1:] else WITHOUT_TEXT
        )
        self.without.setVisible(bool(left_out or spoilers))

    def _spoilers(self) -> tuple[str | int, ...]:
        """The saturated leads, unless too few would be left. One whose name is not its own goes by index."""
        from cardiosift.separation.separators import SEPARATORS

        current = self._inspector.current
        assert current
        window, names = current.window, current.window.lead_names
        if window.used.sum() - len(current.saturated) < SEPARATORS[window.settings.separator].fewest_leads:
            return ()
        return tuple(names[lead] if names.count(names[lead]) == 1 else lead for lead in current.saturated)

    def _separate_again(self) -> None:
        if current := self._inspector.current:
            self._inspector.windows.separate_without(
                () if current.window.settings.without else self._spoilers()
            )
