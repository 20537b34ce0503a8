"""The default judge's file of weights. Importing this module is quick."""

import hashlib
from functools import cache
from importlib import resources

WEIGHTS_FILE = "weights.json"
WEIGHTS_VERSION = 1


def stored_weights() -> bytes:
    return resources.files(__package__).joinpath(WEIGHTS_FILE).read_bytes()


@cache
def judge_edition() -> str:
    """Name this fit of the judge, so that what was stored under another can be told."""
    return hashlib.sha256(stored_weights().strip()).hexdigest()[:12]
