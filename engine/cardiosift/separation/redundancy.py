"""Finding the leads that others already hold, such as III, aVR, aVL and aVF of a 12-lead ECG."""

import numpy as np

from cardiosift.arrays import Floats, Mask
from cardiosift.separation.whitening import RANK_TOLERANCE, centred

# Rounding a derived lead leaves 0.3 of a step unexplained, or about 0.5 if its sources were rounded too.
ROUNDING_STEPS = 0.75
MAX_ROUNDING_SHARE = 0.05  # of a lead's size; a lead of only a few steps is coarse, not derived


def independent_leads(leads: Floats) -> Mask:
    """Return which of the varying leads are more than a rounded linear mixture of those before them.

    Whitening would raise that rounding error to unit variance, and give it components of its own.
    """
    deviations = centred(leads)
    sizes = np.linalg.norm(deviations, axis=1)
    basis = np.empty((0, leads.shape[1]))
    independent = np.zeros(len(leads), dtype=np.bool_)
    for index, lead in enumerate(deviations / sizes[:, None]):
        remainder = lead - (basis @ lead) @ basis
        share = np.linalg.norm(remainder)
        independent[index] = share > MAX_ROUNDING_SHARE or share > _rounding_share(lead)
        if independent[index]:
            basis = np.vstack([basis, remainder / share])
    return independent


def _rounding_share(unit_lead: Floats) -> float:
    """The usual gap between a lead's values is its step, even where gaps have been bridged."""
    step = np.median(np.diff(np.unique(unit_lead)))
    return float(max(ROUNDING_STEPS * step * np.sqrt(len(unit_lead)), np.sqrt(RANK_TOLERANCE)))
