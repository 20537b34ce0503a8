"""The ways in which WFDB packs samples into bytes, by format number."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cardiosift.arrays import Ints
from cardiosift.io.files import Bytes, signed_24_bit

NULL_FORMAT = 0
DIFFERENCE_FORMAT = 8
FLAC_BITS = {508: 8, 516: 16, 524: 24}


@dataclass(frozen=True)
class Encoding:
    """`partial_bytes[n]` is the size of a block that holds only `n` samples; the last is a full block's."""

    bits: int
    partial_bytes: tuple[int, ...]
    decode: Callable[[Bytes], Ints]

    @property
    def block_samples(self) -> int:
        return len(self.partial_bytes) - 1

    @property
    def block_bytes(self) -> int:
        return self.partial_bytes[-1]

    def bytes_for(self, samples: int) -> int:
        blocks, rest = divmod(samples, self.block_samples)
        return blocks * self.block_bytes + self.partial_bytes[rest]

    def samples_in(self, size: int) -> int:
        blocks, rest = divmod(size, self.block_bytes)
        return blocks * self.block_samples + sum(0 < needed <= rest for needed in self.partial_bytes)


def _signed(columns: list[Ints], bits: int) -> Ints:
    """Interleave the columns, and extend the sign of their lowest `bits`."""
    samples = np.stack(columns, axis=1).astype(np.int16, copy=False).ravel()
    samples <<= 16 - bits
    samples >>= 16 - bits
    return samples


def _decode_212(raw: Bytes) -> Ints:
    low, shared, high = (raw[offset::3].astype(np.int16) for offset in range(3))
    return _signed([low | shared << 8, high | shared >> 4 << 8], 12)


def _decode_310(raw: Bytes) -> Ints:
    first, second = raw.view("<u2").reshape(-1, 2).T
    return _signed([first >> 1, second >> 1, first >> 11 | second >> 11 << 5], 10)


def _decode_311(raw: Bytes) -> Ints:
    words = raw.view("<u4")
    return _signed([words, words >> 10, words >> 20], 10)


ENCODINGS = {
    8: Encoding(8, (0, 1), lambda raw: raw.view(np.int8)),
    16: Encoding(16, (0, 2), lambda raw: raw.view("<i2")),
    24: Encoding(24, (0, 3), signed_24_bit),
    32: Encoding(32, (0, 4), lambda raw: raw.view("<i4")),
    61: Encoding(16, (0, 2), lambda raw: raw.view(">i2")),
    80: Encoding(8, (0, 1), lambda raw: (raw ^ 0x80).view(np.int8)),
    160: Encoding(16, (0, 2), lambda raw: (raw.view("<u2") ^ 0x8000).view(np.int16)),
    212: Encoding(12, (0, 2, 3), _decode_212),
    310: Encoding(10, (0, 2, 4, 4), _decode_310),
    311: Encoding(10, (0, 2, 3, 4), _decode_311),
}


def gap_value(encoding: int) -> int | None:
    """Return the stored value that marks a missing sample: the lowest one."""
    if encoding == DIFFERENCE_FORMAT:
        return None
    return -(1 << ((FLAC_BITS.get(encoding) or ENCODINGS[encoding].bits) - 1))
