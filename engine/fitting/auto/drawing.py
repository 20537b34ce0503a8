"""The random draws that hearts and noises share."""

import numpy as np

from fitting.auto.records import FS
from fitting.chance import log_uniform


class Drawing:
    """Held-out draws use other hearts, and the other half of each noise record."""

    def __init__(self, random: np.random.Generator, held_out: bool) -> None:
        self.random = random
        self.held_out = held_out

    def between(self, low: float, high: float) -> float:
        return log_uniform(low, high, self.random)

    def length(self) -> int:
        return FS * int(self.random.choice([5, 10, 10, 30, 50, 50, 50, 50]))
