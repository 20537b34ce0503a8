"""Parsing XML with entities and outside references off."""

import re
from pathlib import Path
from xml.etree.ElementTree import Element

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from cardiosift.errors import RecordingError
from cardiosift.io.limits import check_unpacked_size
from cardiosift.io.text.decoding import guess_encoding


def parse_xml(path: Path) -> Element:
    """Return the root, without namespaces. Carts often declare another encoding than the one they use."""
    check_unpacked_size(path, path.stat().st_size)
    raw = path.read_bytes()
    try:
        root: Element = fromstring(
            re.sub(r"^\s*<\?xml.*?\?>", "", raw.decode(guess_encoding(raw), "replace"))
        )
    except DefusedXmlException as error:
        raise RecordingError(f"{path} declares XML entities, which are unsafe to expand.") from error
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root
