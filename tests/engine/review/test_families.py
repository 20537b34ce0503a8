from dataclasses import replace

import numpy as np
import pytest

from cardiosift import Beats, Recording
from cardiosift.errors import StoreError
from cardiosift.review.families import Families, find_families
from cardiosift.simulation.ecg import simulate_ecg
from cardiosift.simulation.ectopy import simulate_ectopy


@pytest.fixture(scope="module")
def holter():
    return simulate_ectopy(duration_s=600)


@pytest.fixture(scope="module")
def families(holter):
    return find_families(holter.recording, Beats.at(holter.beats.samples, holter.beats.fs))


def test_each_family_holds_one_true_type_and_two_foci_stay_apart(holter, families):
    types = [set(holter.beats.symbols[families.members(number)]) for number in range(families.count)]
    assert all(len(found) == 1 for found in types)
    assert types[0] == {"N"} and types.count({"V"}) >= 2 and {"S"} in types
    assert families.count <= 10


def test_noise_and_drift_do_not_multiply_the_families():
    sinus = simulate_ecg(900, 125)
    random, drift = np.random.default_rng(0), np.linspace(0, 1, sinus.signal.size)
    leads = np.array([1.5 - drift, 0.4 + drift]) * sinus.signal
    leads += random.normal(size=leads.shape) * 0.04 * (1 + np.sin(60 * drift))
    assert find_families(Recording.from_array(leads, 125), sinus.beats).count <= 2


def test_marks_on_t_waves_get_families_of_their_own():
    sinus = simulate_ecg(120, 250)
    false = sinus.beats.samples[5:-5:4] + 60
    families = find_families(
        Recording.from_array(sinus.signal, 250), Beats.at(np.append(sinus.beats.samples, false), 250)
    )
    theirs = families.family[families.index_of(false)]
    assert np.isin(families.family, theirs).sum() == len(false)


def test_a_stranger_comes_first_among_the_members_and_a_split_parts_it_off(holter, families):
    strangers = np.flatnonzero(holter.beats.symbols == "V")[:5]
    mixed = replace(
        families, family=np.where(np.isin(np.arange(len(families)), strangers), 0, families.family)
    )
    assert set(mixed.members(0)[:5]) == set(strangers)
    parted = mixed.split(0)
    assert set(parted.members(mixed.count)) <= set(strangers) and parted.count == mixed.count + 1
    assert parted.merge([0, mixed.count]).family.tolist() == mixed.family.tolist()


def test_moved_marks_are_found_again_and_new_ones_are_not(families):
    moved = families.shifted([3], 70)
    samples = [families.samples[3] + 70, families.samples[3], families.samples[9] + 2]
    assert moved.index_of(samples).tolist() == [3, -1, 9]


def test_families_come_back_whole_from_bytes(families):
    again = Families.from_bytes(families.to_bytes())
    assert again.fs == families.fs and again.symbols.tolist() == families.symbols.tolist()
    assert again.split(0).members(0).tolist() == families.split(0).members(0).tolist()


@pytest.mark.parametrize("keep", [0, 3, 500])
def test_damaged_bytes_are_refused(families, keep):
    with pytest.raises(StoreError, match="damaged"):
        Families.from_bytes(families.to_bytes()[:keep])


def test_no_beats_make_no_families(holter):
    families = Families.from_bytes(find_families(holter.recording, Beats.at([], 250)).to_bytes())
    assert (families.count, families.symbols.size, families.index_of([5]).tolist()) == (0, 0, [-1])
