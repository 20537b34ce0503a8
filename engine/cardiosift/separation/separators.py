"""The separators, by name."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.progress import Progress, no_progress
from cardiosift.separation.contrasts import Contrast
from cardiosift.separation.differences import channel_differences
from cardiosift.separation.fastica import MAX_ITERATIONS, fastica
from cardiosift.separation.jade import jade
from cardiosift.separation.lags import add_lags
from cardiosift.separation.pca import pca
from cardiosift.separation.result import Separation
from cardiosift.separation.whitening import centred

PUBLISHED_LAGS = 10  # samples; Wedekind 2018, section III-A
# Most lagged components are noise and never converge; the cardiac ones have settled by now.
SPATIO_TEMPORAL_ITERATIONS = 15


@dataclass(frozen=True)
class SeparatorOptions:
    """What a separator may be told. `iterations=None` leaves the limit to the separator."""

    contrast: str | Contrast = "skew"
    lags: int = PUBLISHED_LAGS
    seed: int = 0
    iterations: int | None = None
    progress: Progress = no_progress


@dataclass(frozen=True)
class Separator:
    """A way to turn finite `(leads, samples)` into components. `uses` names the options that it reads.

    One that `whitens` gains nothing from a lead that is a mixture of the others.
    """

    title: str
    summary: str
    separate: Callable[[Floats, SeparatorOptions], Separation]
    uses: tuple[str, ...] = ()
    fewest_leads: int = 1
    whitens: bool = True
    most_components: Callable[[int, int], int] = lambda leads, lags: leads


def _spatial_fastica(
    leads: Floats, options: SeparatorOptions, approach: Literal["symmetric", "deflation"]
) -> Separation:
    return fastica(
        leads,
        contrast=options.contrast,
        seed=options.seed,
        approach=approach,
        max_iterations=options.iterations or MAX_ITERATIONS,
        progress=options.progress,
    )


def _spatio_temporal_fastica(leads: Floats, options: SeparatorOptions) -> Separation:
    return fastica(
        add_lags(leads, options.lags),
        contrast=options.contrast,
        seed=options.seed,
        max_iterations=options.iterations or SPATIO_TEMPORAL_ITERATIONS,
        start="samples",
        precision=np.float32,
        progress=options.progress,
    )


SEPARATORS: dict[str, Separator] = {
    "spatio-temporal": Separator(
        "Spatio-temporal FastICA",
        "Independent components of the leads and their delayed copies, so that it filters in time as well.",
        _spatio_temporal_fastica,
        uses=("contrast", "lags", "seed", "iterations"),
        most_components=lambda leads, lags: leads * (lags + 1),
    ),
    "fastica": Separator(
        "FastICA, symmetric",
        "Independent components of the leads, all sought at once.",
        lambda leads, options: _spatial_fastica(leads, options, "symmetric"),
        uses=("contrast", "seed", "iterations"),
    ),
    "fastica-deflation": Separator(
        "FastICA, deflation",
        "Independent components of the leads, sought one after another.",
        lambda leads, options: _spatial_fastica(leads, options, "deflation"),
        uses=("contrast", "seed", "iterations"),
    ),
    "jade": Separator(
        "JADE",
        "Independent components from the leads' fourth-order statistics, with no random start.",
        lambda leads, options: jade(leads, progress=options.progress),
    ),
    "pca": Separator(
        "PCA", "Uncorrelated mixtures of the leads, strongest first.", lambda leads, _: pca(leads)
    ),
    "differences": Separator(
        "Channel differences",
        "Each lead minus each other lead, which cancels the noise that they share.",
        lambda leads, _: channel_differences(leads),
        fewest_leads=2,
        most_components=lambda leads, lags: leads * (leads - 1) // 2,
        whitens=False,
    ),
    "none": Separator(
        "None",
        "The leads as they are.",
        lambda leads, _: Separation(centred(leads), np.eye(len(leads))),
        whitens=False,
    ),
}
