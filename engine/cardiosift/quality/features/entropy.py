"""Approximate entropy (Pincus 1991), counted exactly with bit sets."""

import numpy as np

from cardiosift.arrays import Floats, Ints
from cardiosift.kernels import kernel

TOLERANCE_SD = 0.2  # Pincus's usual choice, with patterns of two samples; the paper gives neither

_ALTERNATE_BITS = np.uint64(0x5555555555555555)
_ALTERNATE_PAIRS = np.uint64(0x3333333333333333)
_ALTERNATE_NIBBLES = np.uint64(0x0F0F0F0F0F0F0F0F)
_ONE_PER_BYTE = np.uint64(0x0101010101010101)


def approximate_entropy(rows: Floats) -> Floats:
    """Return the approximate entropy of each row of `(rows, samples)`. A flat row has none."""
    rows = np.ascontiguousarray(rows, dtype=np.float64)
    length = rows.shape[1]
    pairs, triples = _count_neighbours(rows, np.argsort(rows, axis=1), TOLERANCE_SD * rows.std(axis=1))
    return np.log(pairs / (length - 1)).mean(axis=1) - np.log(triples / (length - 2)).mean(axis=1)


@kernel(inline="always")
def _bits_set(word: np.uint64) -> np.uint64:
    # LLVM recognises this form and emits the processor's own instruction.
    word = word - ((word >> np.uint64(1)) & _ALTERNATE_BITS)
    word = (word & _ALTERNATE_PAIRS) + ((word >> np.uint64(2)) & _ALTERNATE_PAIRS)
    return (((word + (word >> np.uint64(4))) & _ALTERNATE_NIBBLES) * _ONE_PER_BYTE) >> np.uint64(56)


@kernel
def _count_neighbours(rows: Floats, orders: Ints, tolerances: Floats) -> tuple[Floats, Floats]:
    """Count, for each pattern of two and of three samples, the patterns within the tolerance.

    The samples near one sample are a run of the sorted row, so their set is the difference of two
    cumulative bit sets. Sample j is bit `j // words` of word `j % words`: moving a set by one sample is
    then a step to the next word, and two spare words repeat the first two, one bit on.
    """
    count, length = rows.shape
    words = max((length + 63) // 64, 2)
    pairs, triples = np.empty((count, length - 1)), np.empty((count, length - 2))
    below = np.zeros((length + 1, words + 2), np.uint64)
    first, last = np.zeros(length + 1, np.int64), np.zeros(length + 1, np.int64)
    for row in range(count):
        values, order, tolerance = rows[row], orders[row], tolerances[row]
        low = high = 0
        for rank in range(length):
            sample = order[rank]
            while values[sample] - values[order[low]] > tolerance:
                low += 1
            while high < length and values[order[high]] - values[sample] <= tolerance:
                high += 1
            first[sample], last[sample] = low, high
            before, after = below[rank], below[rank + 1]
            for word in range(words):
                after[word] = before[word]
            after[sample % words] |= np.uint64(1) << np.uint64(sample // words)
            after[words], after[words + 1] = after[0] >> np.uint64(1), after[1] >> np.uint64(1)
        for i in range(length - 1):
            a_low, a_high = below[first[i]], below[last[i]]
            b_low, b_high = below[first[i + 1], 1:], below[last[i + 1], 1:]
            c_low, c_high = below[first[i + 2], 2:], below[last[i + 2], 2:]
            two = three = np.uint64(0)
            for word in range(words):
                near = (a_low[word] ^ a_high[word]) & (b_low[word] ^ b_high[word])
                two += _bits_set(near)
                three += _bits_set(near & (c_low[word] ^ c_high[word]))
            pairs[row, i] = two
            if i < length - 2:
                triples[row, i] = three
    return pairs, triples
