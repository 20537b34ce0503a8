"""A block's candidates, and which of them are beats."""

from dataclasses import dataclass, replace

import numpy as np

from cardiosift.arrays import Floats, Ints, Mask
from cardiosift.heartbeats.auto.bands import FRAME


@dataclass(frozen=True, eq=False)
class Verdict:
    """Candidates at `places`, in working samples. `chosen` indexes the beats among them.

    `log_odds` is each one's own evidence, and `probability` adds the rhythm's. `template` is the shape it
    matched, or -1. `clarity` is `(leads, frames)`: a beat's power over the noise's.
    """

    places: Ints
    log_odds: Floats
    probability: Floats
    template: Ints
    chosen: Ints
    clarity: Floats

    @property
    def beats(self) -> Ints:
        return self.places[self.chosen]

    @property
    def beat_clarity(self) -> Floats:
        """`(beats, leads)`."""
        return self.clarity[:, self.beats // FRAME].T

    def without(self, overruled: Mask) -> "Verdict":
        """Return the verdict less some of its beats, which stay as candidates below even odds."""
        if not overruled.any():
            return self
        probability = self.probability.copy()
        probability[self.chosen[overruled]] /= 2
        return replace(self, probability=probability, chosen=self.chosen[~overruled])


def distance_to_nearest(places: Ints | Floats, others: Ints) -> Floats:
    """Return how far each place is from the nearest of the sorted `others`."""
    fenced = np.concatenate([[-np.inf], others, [np.inf]])
    after = np.searchsorted(fenced, places)
    return np.minimum(fenced[after] - places, places - fenced[after - 1])
