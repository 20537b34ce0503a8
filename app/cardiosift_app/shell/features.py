"""The table of features, with their views and demos. Reading it loads no Qt."""

import importlib

from cardiosift_app.state.catalogue import Demo, ViewEntry

FEATURES = (
    "files",
    "label",
    "review",
    "inspect",
    "compare",
    "quality",
    "raters",
    "fetal",
    "pulse",
)
_PACKAGES = {name: importlib.import_module(f"cardiosift_app.features.{name}") for name in FEATURES}
OWNERS: dict[str, str] = {each.VIEW.name: name for name, each in _PACKAGES.items() if hasattr(each, "VIEW")}
VIEWS: dict[str, ViewEntry] = {view: _PACKAGES[name].VIEW for view, name in OWNERS.items()}
DEMOS: dict[str, Demo] = {each.DEMO.name: each.DEMO for each in _PACKAGES.values() if hasattr(each, "DEMO")}
