"""Selection by the variance of the RR intervals (Serteyn 2011, section 2.4)."""

import numpy as np

from cardiosift.selection.candidates import Candidates, Selection

FEWEST_BEATS = 4  # two or three detections have almost no variance, whatever they are
SLOWEST_RATE_BPM = 30


def rr_variance(candidates: Candidates) -> Selection:
    """Select the lowest variance (s²) among the components with enough beats; failing any, the most beats."""
    duration_s = candidates.components.shape[1] / candidates.fs
    needed = max(FEWEST_BEATS, int(duration_s * SLOWEST_RATE_BPM / 60))
    counts = np.array([len(beats) for beats in candidates.detections], dtype=np.float64)
    variances = np.array(
        [
            np.var(np.diff(beats) / candidates.fs, ddof=1) if len(beats) >= needed else np.nan
            for beats in candidates.detections
        ]
    )
    return Selection.by_lowest(variances, -counts, scores=variances)
