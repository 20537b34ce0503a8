"""The look of the figures that studies and reports write."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import matplotlib as mpl
from cycler import cycler
from matplotlib.figure import Figure

from cardiosift.writing import atomic_path

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#000000")
DOTS_PER_INCH = 150


@contextmanager
def figure_style() -> Iterator[None]:
    """Apply the style. Text is never parsed as mathematics, since it may be a user's."""
    with mpl.rc_context(
        {
            "text.parse_math": False,
            "font.size": 9,
            "axes.prop_cycle": cycler(color=COLOURS),
            "axes.spines.top": False,
            "axes.spines.right": False,
            "legend.frameon": False,
        }
    ):
        yield


@contextmanager
def saved_figure(target: Path, *, size_in: tuple[float, float] = (7.0, 4.0)) -> Iterator[Figure]:
    """Yield an empty figure, and write it to `target` when the block ends."""
    with figure_style():
        figure = Figure(figsize=size_in, layout="constrained")
        yield figure
        with atomic_path(target) as temporary:
            figure.savefig(temporary, dpi=DOTS_PER_INCH)
