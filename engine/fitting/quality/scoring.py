"""The figures by which a judge is measured, from its log odds on some material."""

from collections.abc import Mapping

import numpy as np

from cardiosift.arrays import Floats, Mask
from cardiosift.detection.matching import BeatScore
from cardiosift.quality.learning.scores import Confusion, area_under_roc
from fitting.quality.material import Material


def figures(name: str, source: Material, log_odds: Floats) -> Mapping[str, float]:
    """Score `(examples, 2)` of log odds on one source."""
    kept, clean = (log_odds >= 0).T
    found = {}
    match name:
        case "cinc2011" | "wearable":
            good = source.targets[:, 0] > 0.5
            return {
                "BAcc, good against the rest": _bacc(good, clean),
                "BAcc, bad against the rest": _bacc(good, kept),
                "AUC": area_under_roc(good, log_odds[:, 0]),
            }
        case "handheld":
            _, firsts, members = np.unique(source.records, return_index=True, return_inverse=True)
            kinds, kept = source.kinds[firsts], np.bincount(members, kept) > np.bincount(members) / 2
            found["BAcc, by most of a record's segments"] = _bacc(kinds != "noisy", kept)
            return found | {f"{kind} not bad": kept[kinds == kind].mean() for kind in ("sinus", "af")}
        case "dry":
            clear = source.kinds != "brief"
            found["BAcc"] = _bacc(source.kinds[clear] == "readable", kept[clear])
        case "mitdb" | "svdb":
            found["BAcc, good against marked noise"] = _bacc(source.kinds != "noisy", clean)
            found["marked noise called good"] = clean[source.kinds == "noisy"].mean()
    if name in ("dry", "strips", "icu"):
        found["auto's F1 in all"] = BeatScore(*source.counts.sum(axis=0)).f1
        found["auto's F1 where not bad"] = BeatScore(*source.counts[kept].sum(axis=0)).f1
    apart = sorted(set(source.kinds)) if name in ("dry", "mitdb", "svdb", "heartless") else []
    shares = {f"{kind} not bad": kept[source.kinds == kind].mean() for kind in apart}
    return found | (shares or {"not bad": kept.mean()}) | {"good": clean.mean()}


def _bacc(truth: Mask, judged: Mask) -> float:
    return Confusion.of(truth, judged.astype(np.float64)).bacc
