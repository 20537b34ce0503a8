"""The one progress-and-cancel callback that every long call takes."""

from collections.abc import Callable

Progress = Callable[[float], None]
"""Called with the share done, from 0 to 1. It cancels the work by raising `Cancelled`."""


def no_progress(share: float) -> None:
    """Ignore progress, and never cancel."""


def part_of(progress: Progress, start: float, stop: float) -> Progress:
    """Return the callback for a step that makes up `start` to `stop` of the whole."""
    return lambda share: progress(start + (stop - start) * share)


def step_of(progress: Progress, index: int, count: int) -> Progress:
    """Return the callback for one of `count` equal steps, numbered from 0."""
    return part_of(progress, index / count, (index + 1) / count)
