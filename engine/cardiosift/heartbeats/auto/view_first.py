"""Search a recording on every core, beginning with whatever a person is looking at."""

import os
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field

from cardiosift.heartbeats.auto.detector import AutoSearch
from cardiosift.heartbeats.auto.result import AutoResult
from cardiosift.progress import Progress

MOST_IN_VIEW = 12  # blocks; a wider view waits for the whole
POLL_S = 0.05


@dataclass(eq=False)
class ViewFirst:
    """`in_view` returns the samples in view now. `show` gets each block among them once, when it is done."""

    search: AutoSearch
    in_view: Callable[[], tuple[int, int]]
    show: Callable[[AutoResult], object]
    _done: dict[int, AutoResult] = field(default_factory=dict)
    _shown: set[int] = field(default_factory=set)

    def run(self, progress: Progress) -> AutoResult:
        """Return what `detect_auto` would."""
        numbers, workers = self.search.numbers, os.cpu_count() or 1
        waiting = dict.fromkeys(reversed(numbers))
        running: dict[Future[AutoResult], int] = {}
        with ThreadPoolExecutor(workers) as pool:
            while waiting or running:
                urgent = [number for number in reversed(self._wanted()) if number in waiting]
                while waiting and len(running) < workers:
                    number = urgent.pop() if urgent else next(reversed(waiting))
                    del waiting[number]
                    running[pool.submit(self.search.block, number)] = number
                for future in wait(running, POLL_S, FIRST_COMPLETED).done:
                    self._done[running.pop(future)] = future.result()
                progress(len(self._done) / len(numbers))
                self.serve()
        return self.search.whole([self._done[number] for number in numbers])

    def serve(self) -> None:
        """Show what has come into view. Call it during any work that follows `run`, too."""
        for number in self._wanted():
            if number in self._done and number not in self._shown:
                self._shown.add(number)
                self.show(self._done[number])

    def _wanted(self) -> range:
        return self.search.numbers_between(*self.in_view())[:MOST_IN_VIEW]
