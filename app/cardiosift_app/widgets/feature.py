"""What a feature hands the shell: its actions, and how to build its view and its panels."""

import importlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from PySide6.QtWidgets import QWidget

from cardiosift_app.widgets.view import View


@dataclass(frozen=True, eq=False)
class Action:
    """`needs` is nothing, recording, a view's name, or what a view `offers`.

    Actions may share a key if their needs are never met together. With a `tip` it has a button in the
    toolbar, and with `start` one on the start page.
    """

    text: str
    keys: tuple[str, ...]
    run: Callable[[], object]
    needs: str = "leads"
    checked: Callable[[], bool] | None = None
    repeats: bool = False
    tip: str = ""
    start: str = ""


Groups = Mapping[tuple[str, int], Sequence[Action]]
"""Actions by their menu and the rank of their group in it."""


@dataclass(frozen=True)
class Feature:
    """`panels` go into other features' views, by name. `mouse` has gestures for the key sheet."""

    actions: Groups = field(default_factory=dict)
    view: Callable[[], View] | None = None
    panels: Mapping[str, Callable[[], QWidget]] = field(default_factory=dict)
    toolbar: QWidget | None = None
    mouse: Mapping[str, str] = field(default_factory=dict)


def later(package: str | None, target: str, *arguments: object) -> Callable[[], Any]:
    """Put off importing a package's `module:name` until it is called with these arguments."""
    module, name = target.split(":")
    return lambda: getattr(importlib.import_module(f"{package}.{module}"), name)(*arguments)
