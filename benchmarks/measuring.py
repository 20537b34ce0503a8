"""What the benchmarks share: how time is taken, and how a figure is printed."""

import time
from collections.abc import Callable


def best_time(
    work: Callable[[], object], *, repeats: int = 3, clock: Callable[[], float] = time.process_time
) -> float:
    """Return the shortest of several runs in seconds, which leaves out compilation and cold caches."""
    times = []
    for _ in range(repeats):
        start = clock()
        work()
        times.append(clock() - start)
    return min(times)


def report(what: str, value: float, *, at_least: float | None = None, at_most: float | None = None) -> None:
    """Print a figure, beside its target if it has one."""
    verdict = ""
    if at_least is not None:
        verdict = f"target ≥ {at_least:g}: {'met' if value >= at_least else 'MISSED'}"
    elif at_most is not None:
        verdict = f"target ≤ {at_most:g}: {'met' if value <= at_most else 'MISSED'}"
    print(f"{what:<64}{value:>10.4g}  {verdict}", flush=True)
