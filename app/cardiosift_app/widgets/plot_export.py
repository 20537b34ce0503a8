"""Saving any plot as PNG or SVG."""

from pathlib import Path

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QFileDialog, QGraphicsView, QMenu, QWidget

from cardiosift.errors import ExportError
from cardiosift.writing import atomic_path

PNG_SCALE = 2
FILE_TYPES = {"PNG picture (*.png)": ".png", "SVG drawing (*.svg)": ".svg"}


def export_plot(plot: QWidget, target: Path) -> None:
    """Write the plot as it is on screen: as SVG if the name ends so, and else as PNG."""
    with atomic_path(target) as temporary:
        if target.suffix.lower() == ".svg":
            drawing = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # the default version cannot clip
            drawing.setFileName(str(temporary))
            drawing.setSize(plot.size())
            drawing.setViewBox(plot.rect())
            drawing.setResolution(plot.logicalDpiX())
            _render(plot, drawing)
        else:
            image = QImage(plot.size() * PNG_SCALE, QImage.Format.Format_RGB32)
            image.setDevicePixelRatio(PNG_SCALE)
            image.fill(plot.palette().base().color())
            _render(plot, image)
            if not image.save(str(temporary.with_suffix(".png"))):
                raise ExportError(f"{target} cannot be written.")
            temporary.with_suffix(".png").replace(temporary)


def ask_to_export(plot: QWidget) -> None:
    name, file_type = QFileDialog.getSaveFileName(plot, "Export plot", "plot", ";;".join(FILE_TYPES))
    if name:
        known = Path(name).suffix.lower() in FILE_TYPES.values()
        target = Path(name if known else name + FILE_TYPES.get(file_type, ".png"))
        if not known and target.exists():  # the dialog asked about the name without its ending only
            raise ExportError(f"{target} exists; give its full name to replace it.")
        export_plot(plot, target)


def plot_menu(plot: QWidget) -> QMenu:
    """Return the context menu that every plot has. It deletes itself when closed."""
    menu = QMenu(plot)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    menu.addAction("Export plot as PNG or SVG…", lambda: ask_to_export(plot))
    return menu


def _render(plot: QWidget, device: QImage | QSvgGenerator) -> None:
    with QPainter(device) as painter:
        if isinstance(plot, QGraphicsView):
            QGraphicsView.render(plot, painter, plot.rect(), plot.rect())
        else:
            plot.render(painter, QPoint())
