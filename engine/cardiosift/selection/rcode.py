"""RCODE (Wedekind 2018, sections III-B2 and III-B4)."""

import numpy as np

from cardiosift.selection.candidates import Candidates, Selection
from cardiosift.selection.sparse_code import hamming_distance


def rcode(candidates: Candidates) -> Selection:
    """Select the lowest d_H, and among equals the highest AltSkew."""
    distances = np.array([hamming_distance(code) for code in candidates.codes])
    return Selection.by_lowest(distances, -candidates.alt_skew, scores=distances)
