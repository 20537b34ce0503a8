"""What every separator returns."""

from dataclasses import dataclass

import numpy as np

from cardiosift.arrays import Floats


@dataclass(frozen=True, eq=False)
class Separation:
    """`components`, `(components, samples)`, equal to `unmixing @ centred input`.

    `iterations` and `converged` describe an iterative method's search.
    """

    components: Floats
    unmixing: Floats
    iterations: int = 0
    converged: bool = True

    def mixing(self, signals: Floats) -> Floats:
        """Return the `(channels, components)` matrix that best turns the components back into `signals`."""
        deviations = signals - signals.mean(axis=-1, keepdims=True)
        components = self.components.astype(np.float64)
        return deviations @ components.T @ np.linalg.pinv(components @ components.T, 1e-12, hermitian=True)
