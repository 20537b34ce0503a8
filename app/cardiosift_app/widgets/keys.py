"""Keys as each system and keyboard has them."""

import re
import sys

MAC_SIGNS = {"Ctrl": "⌘", "Shift": "⇧", "Alt": "⌥"}
AZERTY_DIGITS = dict(zip('&é"à', "1230", strict=True))
"""What a French keyboard's grade keys give without Shift, and their digits."""


def native(text: str) -> str:
    """Write the keys in a text as this system names them. On a Mac, Qt binds Ctrl to ⌘."""
    if sys.platform != "darwin":
        return text
    return re.sub(r"\b(Ctrl|Shift|Alt)\+", lambda found: MAC_SIGNS[found[1]], text)
