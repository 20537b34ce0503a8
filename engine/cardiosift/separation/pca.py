"""Principal component analysis."""

from cardiosift.arrays import Floats
from cardiosift.separation.result import Separation
from cardiosift.separation.whitening import centred, principal_axes


def pca(signals: Floats) -> Separation:
    """Project `(channels, samples)` on their principal axes, largest variance first, up to their rank."""
    deviations = centred(signals)
    _, axes = principal_axes(deviations @ deviations.T)
    return Separation(axes @ deviations, axes)
