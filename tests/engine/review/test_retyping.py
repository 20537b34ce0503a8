import numpy as np
import pytest

from cardiosift.review.beat_types import NO_BEAT, UNDECIDED
from cardiosift.review.families import find_families
from cardiosift.review.retyping import retype
from cardiosift.simulation.ectopy import simulate_ectopy


@pytest.fixture(scope="module")
def families():
    holter = simulate_ectopy(duration_s=400)
    return find_families(holter.recording, holter.beats)


@pytest.fixture
def decided(families):
    return np.full(len(families), UNDECIDED)


def first_v_family(families):
    return families.members(families.family[families.symbols == "V"].min())


def test_without_decisions_the_machine_stands_and_its_most_doubtful_beat_is_next(families, decided):
    opinion = retype(families, decided, False)
    assert opinion.symbols.tolist() == families.symbols.tolist()
    assert opinion.next == opinion.order[0] and families.doubt[opinion.next] > np.quantile(
        families.doubt, 0.98
    )


@pytest.mark.parametrize("answer", ["S", NO_BEAT])
def test_a_few_decisions_retype_the_similar_beats_and_no_others(families, decided, answer):
    rows = first_v_family(families)
    decided[rows[-4:]] = answer
    opinion = retype(families, decided, decided != UNDECIDED)
    assert np.mean(opinion.symbols[rows] == answer) > 0.8
    assert set(opinion.symbols[families.symbols == "N"]) == {"N"}
    assert not np.isin(rows[-4:], opinion.order).any()


def test_half_a_shape_typed_as_a_family_retypes_the_other_half(families, decided):
    rows = first_v_family(families)
    decided[rows[::2]] = "F"
    assert np.mean(retype(families, decided, False).symbols[rows] == "F") > 0.9


def test_a_family_keeps_its_symbol_against_the_machine_and_a_beat_typed_alone_against_all(families, decided):
    decided[:] = "L"
    assert set(retype(families, decided, False).symbols) == {"L"}
    row = families.members(0)[-1]
    decided[row] = "V"
    opinion = retype(families, decided, np.arange(len(families)) == row)
    assert opinion.symbols[row] == "V" and opinion.doubt[row] == 0


def test_nothing_is_next_once_every_beat_is_typed_alone(families):
    opinion = retype(families, families.symbols, True)
    assert opinion.next is None and not opinion.order.size


def test_strays_in_a_lasso_do_not_retype_the_usual_beats(families, decided):
    normal = np.flatnonzero(families.symbols == "N")
    decided[np.append(first_v_family(families), normal[::25])] = "V"
    assert set(retype(families, decided, False).symbols[normal][decided[normal] == UNDECIDED]) == {"N"}
