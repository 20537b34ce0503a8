"""Checking the structure of a version 5 to 7 MAT-file, because SciPy crashes the process on a damaged one."""

import math
import struct
import zlib
from collections.abc import Iterator
from pathlib import Path

from cardiosift.io.limits import MAX_VALUES_IN_MEMORY, check_fits_memory

HEADER_BYTES = 128
# The codes are those of MathWorks' "MAT-File Format".
MATRIX, COMPRESSED = 14, 15
VALUE_TYPES = frozenset({1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18})
CELL, STRUCT, OBJECT, SPARSE, FUNCTION, OPAQUE = 1, 2, 3, 5, 16, 17
COMPLEX_FLAG = 0x800


def check_structure(path: Path) -> None:
    """Raise ValueError unless every array holds the parts that it announces."""
    content = memoryview(path.read_bytes())
    order = {b"IM": "<", b"MI": ">"}[bytes(content[HEADER_BYTES - 2 : HEADER_BYTES])]
    values = 0
    for kind, body in _elements(content[HEADER_BYTES:], order):
        if kind == COMPRESSED:
            inflated = zlib.decompressobj().decompress(body, 8 * (MAX_VALUES_IN_MEMORY + 1))
            check_fits_memory(path, len(inflated) / 8)
            kind, body = next(_elements(memoryview(inflated), order))
        if kind != MATRIX:
            raise ValueError(f"a variable has the type {kind}")
        values += _count_values(body, order)
        check_fits_memory(path, values)


def _elements(content: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    at = 0
    while at < len(content):
        kind, size = struct.unpack_from(f"{order}II", content, at)
        if kind >> 16:
            yield kind & 0xFFFF, content[at + 4 : at + 4 + min(kind >> 16, 4)]
            at += 8
            continue
        if at + 8 + size > len(content):
            raise ValueError("an element runs past the end")
        yield kind, content[at + 8 : at + 8 + size]
        at += 8 + size + (0 if kind == COMPRESSED else -size % 8)


def _count_values(body: memoryview, order: str) -> int:
    parts = list(_elements(body, order))
    if not parts:
        return 0
    arrays = [part for kind, part in parts if kind == MATRIX]
    plain = [part for kind, part in parts[: len(parts) - len(arrays)] if kind in VALUE_TYPES]
    flags, _ = struct.unpack(f"{order}II", plain[0])
    array_class, is_complex = flags & 0xFF, bool(flags & COMPLEX_FLAG)
    size = 1 if array_class == OPAQUE else math.prod(struct.unpack(f"{order}{len(plain[1]) // 4}I", plain[1]))
    if array_class in (STRUCT, OBJECT):
        fields = len(plain[-1]) // max(struct.unpack(f"{order}I", plain[-2])[0], 1)
        expected = (5 + (array_class == OBJECT), size * fields)
    elif array_class in (CELL, FUNCTION, OPAQUE):
        expected = (4, 1) if array_class == OPAQUE else (3, size)
    else:
        expected = ((6 if array_class == SPARSE else 4) + is_complex, 0)
    if (len(plain), len(arrays)) != expected or len(parts) != sum(expected):
        raise ValueError("an array lacks some of its parts")
    return (0 if array_class == SPARSE else size) + sum(_count_values(array, order) for array in arrays)
