"""The flags that choose how beats are found: a method by name, or one put together from its parts."""

from __future__ import annotations

import argparse
import importlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from cardiosift.errors import SettingError

if TYPE_CHECKING:
    from cardiosift.heartbeats.settings import Settings

PARTS = ("separator", "contrast", "selector", "detector", "lags", "window_s", "seed")


@dataclass(frozen=True)
class _Names:
    """The names in a table of methods, which is imported only to check a name or to print the help."""

    module: str
    table: str

    def __iter__(self) -> Iterator[str]:
        return iter(getattr(importlib.import_module(f"cardiosift.{self.module}"), self.table))


def add_method_arguments(parser: argparse.ArgumentParser, *, default: str, default_text: str = "") -> None:
    parser.add_argument(
        "--method",
        choices=_Names("heartbeats.methods", "METHODS"),
        metavar="M",
        help=f"%(choices)s (default: {default_text or default})",
    )
    parser.set_defaults(default_method=default)
    group = parser.add_argument_group("changing parts of a published method (of rcode, without --method)")
    # --separator is taken: it says what separates a text file's columns.
    for flag, part, names in (
        ("--separation", "separator", _Names("separation.separators", "SEPARATORS")),
        ("--contrast", "contrast", _Names("separation.contrasts", "CONTRASTS")),
        ("--selector", "selector", _Names("selection.selectors", "SELECTORS")),
        ("--detector", "detector", _Names("detection.detectors", "DETECTORS")),
    ):
        group.add_argument(flag, dest=f"method_{part}", choices=names, metavar="NAME", help="%(choices)s")
    group.add_argument(
        "--lags", dest="method_lags", type=int, metavar="N", help="delayed copies of each lead"
    )
    group.add_argument(
        "--window", dest="method_window_s", type=float, metavar="S", help="seconds separated at a time"
    )
    group.add_argument(
        "--seed", dest="method_seed", type=int, metavar="N", help="for FastICA's starting point"
    )


def add_species_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--species",
        choices=_Names("heartbeats.auto.species", "SPECIES"),
        default="human",
        metavar="NAME",
        help="whose heart auto should expect: %(choices)s (default: human)",
    )


def chosen_method(args: argparse.Namespace) -> str | Settings:
    changes = {part: value for part in PARTS if (value := getattr(args, f"method_{part}")) is not None}
    if not changes:
        return str(args.method or args.default_method)
    from cardiosift.heartbeats.methods import settings_of

    settings = settings_of(args.method or "rcode")
    try:
        if settings is None:
            raise SettingError(f"--method {args.method} has no parts to change; name a published method.")
        return replace(settings, **changes)
    except SettingError as error:
        parser: argparse.ArgumentParser = args.parser
        parser.error(str(error))
