"""What a feature's package says of itself before Qt is loaded: its view and its demos."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ViewEntry:
    name: str
    summary: str


@dataclass(frozen=True)
class Demo:
    """A simulated recording. `simulator` is `module:function`, and `view` is where it opens."""

    name: str
    title: str
    summary: str
    view: str
    simulator: str
    hints: tuple[str, ...]
