from cardiosift.beats import BEAT_SYMBOLS
from cardiosift.review.beat_types import TYPES, count_types, type_of


def test_every_wfdb_beat_symbol_has_exactly_one_type():
    assert sorted("".join(kind.symbols for kind in TYPES)) == sorted(BEAT_SYMBOLS)


def test_symbols_are_counted_in_the_classes_of_ec57():
    counts = count_types(list("NLRAaVEF/f?x"))
    assert [counts[type_of(letter)] for letter in "NSVF/Q"] == [3, 2, 2, 1, 2, 2]
