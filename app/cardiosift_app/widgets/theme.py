"""The light and the dark theme. The hues are Okabe and Ito's, which colour-blind users can tell apart."""

from dataclasses import asdict, dataclass
from functools import lru_cache
from importlib.resources import files
from string import Template

from PySide6.QtGui import QColor, QPalette, QPen
from PySide6.QtWidgets import QApplication


@dataclass(frozen=True)
class Theme:
    """Colours by role, as `#rrggbb`."""

    name: str
    window: str
    surface: str
    raised: str
    border: str
    text: str
    muted: str
    accent: str
    on_accent: str
    paper: str
    fine_grid: str
    bold_grid: str
    trace: str
    pick: str
    good: str
    usable: str
    bad: str
    reference: str
    series: tuple[str, ...]

    def quality(self, grade: str) -> str:
        return {"good": self.good, "usable": self.usable, "bad": self.bad}[grade]


THEMES = {
    "light": Theme(
        name="light",
        window="#f3f5f8",
        surface="#ffffff",
        raised="#e6eaf0",
        border="#cfd6df",
        text="#1b2430",
        muted="#5d6877",
        accent="#0072b2",
        on_accent="#ffffff",
        paper="#fffcfb",
        fine_grid="#fbeeeb",
        bold_grid="#f1cfca",
        trace="#17202b",
        pick="#d97c00",
        good="#00865f",
        usable="#a88400",
        bad="#c8401a",
        reference="#a8528a",
        series=("#0072b2", "#c25e97", "#009e73", "#d97c00", "#3d9fd6", "#d55e00", "#5d6877"),
    ),
    "dark": Theme(
        name="dark",
        window="#171c23",
        surface="#1e252e",
        raised="#2b3440",
        border="#394452",
        text="#e4e9f0",
        muted="#9aa6b5",
        accent="#56b4e9",
        on_accent="#0c1822",
        paper="#14181e",
        fine_grid="#1b2028",
        bold_grid="#2c3440",
        trace="#dde5ee",
        pick="#f5a623",
        good="#2fc79a",
        usable="#e3d145",
        bad="#f5764d",
        reference="#dd93bf",
        series=("#56b4e9", "#dd93bf", "#2fc79a", "#f5a623", "#9ad2f2", "#f5764d", "#9aa6b5"),
    ),
}
_applied = [THEMES["light"]]


def theme() -> Theme:
    """The theme in use. Ask each time that you draw."""
    return _applied[0]


@lru_cache(maxsize=1000)
def colour(name: str, opacity: float = 1.0) -> QColor:
    """The result is shared, so copy it before changing it."""
    result = QColor(name)
    result.setAlphaF(opacity)
    return result


def pen(name: str, opacity: float = 1.0) -> QPen:
    """A 1 px pen, the only kind that Qt draws quickly."""
    return QPen(colour(name, opacity), 1.0)


def apply_theme(name: str) -> None:
    chosen = _applied[0] = THEMES.get(name, THEMES["light"])
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    if application.property("theme") == chosen.name:
        return
    if application.property("theme") is None:
        application.setStyle("Fusion")
    application.setProperty("theme", chosen.name)
    application.setPalette(_palette(chosen))
    resources = files("cardiosift_resources")
    sheet = Template(resources.joinpath("style.qss").read_text(encoding="utf-8"))
    application.setStyleSheet(sheet.substitute(asdict(chosen), folder=str(resources).replace("\\", "/")))


def _palette(chosen: Theme) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(chosen.surface), QColor(chosen.window))
    for roles, name in (
        ((role.Base, role.ToolTipBase), chosen.surface),
        ((role.AlternateBase,), chosen.window),
        ((role.WindowText, role.Text, role.ButtonText, role.ToolTipText), chosen.text),
        ((role.Highlight, role.Link, role.Accent), chosen.accent),
        ((role.HighlightedText,), chosen.on_accent),
        ((role.PlaceholderText,), chosen.muted),
    ):
        for each in roles:
            palette.setColor(each, QColor(name))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, colour(chosen.muted, 0.6))
    return palette
