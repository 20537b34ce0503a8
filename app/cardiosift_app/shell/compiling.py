"""Noticing that Numba is compiling, which a user would otherwise take for a hang."""

import sys
from functools import cache
from typing import Any


def is_compiling() -> bool:
    """Say whether a kernel is being compiled. This never loads Numba itself."""
    events = sys.modules.get("numba.core.event")
    return hasattr(events, "register") and _listener(events).depth > 0


@cache
def _listener(events: Any) -> Any:
    class Listener(events.Listener):
        depth = 0

        def on_start(self, event: object) -> None:
            self.depth += 1

        def on_end(self, event: object) -> None:
            self.depth = max(self.depth - 1, 0)

    listener = Listener()
    events.register("numba:compile", listener)
    return listener
