"""Every source of examples, measured once for each state of the code."""

import hashlib
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import asdict, astuple, dataclass
from functools import cache, partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import cardiosift
from cardiosift.arrays import Floats, Ints, Mask
from cardiosift.beats import Beats
from cardiosift.quality.features.batch import batches
from cardiosift.quality.judge.inputs import judge_inputs, own_beats
from cardiosift.user_folders import user_folder
from fitting.quality import made, recorded
from fitting.quality.example import Example

SOURCES: dict[str, Callable[[bool], Iterator[Example]]] = {
    "cinc2011": partial(recorded.graded, "cinc2011"),
    "wearable": partial(recorded.graded, "wearable"),
    "handheld": recorded.handheld,
    "dry": recorded.dry,
    "strips": partial(recorded.with_beats, "strips"),
    "icu": partial(recorded.with_beats, "icu"),
    "mitdb": partial(recorded.holter, "mitdb"),
    "svdb": partial(recorded.holter, "svdb"),
    "cudb": recorded.fibrillation,
    "noisy": made.noisy,
    "paused": made.paused,
    "detached": made.detached,
    "heartless": made.heartless,
}
MEASURING_CODE = (
    "cardiosift/heartbeats/auto/*.*",
    "cardiosift/quality/judge/inputs.py",
    "cardiosift/quality/judge/residue.py",
    "cardiosift/quality/judge/texture.py",
    "fitting/chance.py",
    "fitting/quality/example.py",
    "fitting/quality/hearts.py",
    "fitting/quality/made.py",
    "fitting/quality/recorded.py",
    "fitting/quality/spoilers.py",
)


@dataclass(frozen=True, eq=False)
class Material:
    """One row per example. `counts` holds the beats found, added and missed; the rest is as in `Example`."""

    inputs: Floats
    targets: Floats
    counts: Ints
    records: NDArray[np.str_]
    kinds: NDArray[np.str_]
    whole_record: Mask

    def take(self, rows: Mask) -> "Material":
        return Material(*(column[rows] for column in vars(self).values()))


def material(source: str, *, held_out: bool) -> Material:
    path = user_folder("cache") / "fitting" / f"quality-{source}-{int(held_out)}-{_code_digest()}.npz"
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        np.savez(path, **asdict(_measure(SOURCES[source](held_out))))
    with np.load(path) as stored:
        return Material(**stored)


def _measure(examples: Iterator[Example]) -> Material:
    alike = defaultdict(list)
    for example in examples:
        alike[example.fs, example.signal.size].append(example)
    inputs, rows = [], []
    for (fs, _), own in alike.items():
        found: list[Beats] = []
        for batch in batches(np.array([example.signal for example in own]), fs):
            found += [own_beats(segment, fs) for segment in batch.raw]
            inputs.append(judge_inputs(batch, found[-len(batch.raw) :]))
        for example, beats in zip(own, found, strict=True):
            score = example.score(beats)
            rows.append(
                (example.targets(score), astuple(score), example.record, example.kind, example.whole_record)
            )
    return Material(np.vstack(inputs), *map(np.array, zip(*rows, strict=True)))


@cache
def _code_digest() -> str:
    engine = Path(cardiosift.__file__).parents[1]
    paths = sorted(path for pattern in MEASURING_CODE for path in engine.glob(pattern))
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()[:12]
