import csv

import numpy as np
import pytest

from cardiosift.beats import Beats
from cardiosift.errors import AnalysisError, Cancelled
from cardiosift.labels.exchange.reading import read_labels
from cardiosift.quality.extraction import FEATURES, extract_features
from cardiosift.quality.features.rules import rule_margins
from cardiosift.quality.heart_rate import heart_rates
from cardiosift.quality.index import index_p_good
from cardiosift.quality.prediction import predict_quality
from cardiosift.recording import ArraySource, Channel, Recording
from cardiosift.simulation.ecg import simulate_ecg


def spoiled(lead, value, start, stop):
    lead[start:stop] = value
    return lead


@pytest.mark.parametrize(
    ("spoil", "rule"),
    [
        (lambda lead: 0 * lead, "flat"),
        (lambda lead: spoiled(lead, np.nan, 1000, 1400), "flat"),
        (lambda lead: spoiled(lead, 3.0, 1000, 1100), "clipped"),
        (lambda lead: lead + np.random.default_rng(0).normal(0, 0.3, lead.size), "likeness"),
    ],
)
def test_the_index_rejects_each_kind_of_fault_by_its_own_rule(make_ecg, spoil, rule):
    values = extract_features(spoil(make_ecg(0.01))[None], 250)[0]
    assert index_p_good(values) < 0.3
    assert rule_margins(dict(zip(FEATURES, values, strict=True)))[rule] < 0


@pytest.mark.parametrize("bpm", [35, 70, 130, 190])
@pytest.mark.parametrize("polarity", [1, -1])
def test_the_index_passes_a_clean_lead_at_any_rate(make_ecg, bpm, polarity):
    assert index_p_good(extract_features(polarity * make_ecg(0.01, bpm=bpm)[None], 250))[0] > 0.8


def test_the_index_does_not_take_an_irregular_rhythm_for_noise():
    rng = np.random.default_rng(1)
    lead = simulate_ecg(10, 250, rr_s=rng.uniform(0.45, 1.2, 30)).signal + rng.normal(0, 0.01, 2500)
    assert predict_quality(Recording.from_array(lead, 250), "index").good.all()


def test_each_ecg_lead_and_segment_gets_a_row_and_a_ppg_gets_a_note(make_ecg, tmp_path):
    leads = [make_ecg(0.01, 0.01, 0.01), make_ecg(0.01, 0.6, 0.01), make_ecg(0.01, 0.01, 0.01)]
    recording = Recording.from_array(
        np.array(leads)[:, :7125],
        250,
        names=["Pleth", "=II", "V1"],
        kinds=["ppg", "ecg", "ecg"],
        name="night",
    )
    quality = predict_quality(recording)
    assert quality.indices == (1, 2)
    assert "Pleth" in quality.notes[0]
    quality.write_csv(tmp_path / "night.quality.csv")
    header, *rows = csv.reader((tmp_path / "night.quality.csv").read_text().splitlines())
    assert header == ["record", "channel", "start_s", "end_s", "quality", "p_good", "grade", "all_leads"]
    assert [row[:5] for row in rows[:2]] == [
        ["night", "'=II", "0", "10", "good"],
        ["night", "'=II", "10", "20", "bad"],
    ]
    assert rows[-1][:5] == ["night", "V1", "20", "28.5", "good"]
    assert [float(row[5]) >= 0.5 for row in rows] == [row[4] == "good" for row in rows]
    assert [row[6:] for row in rows[:2]] == [["good", "good"], ["bad", "good"]]
    np.testing.assert_allclose(
        predict_quality(recording, start_s=12, stop_s=15).p_good, quality.p_good[:, 1:2]
    )


def test_a_prediction_imports_as_labels_even_if_leads_share_a_name(make_ecg, tmp_path):
    recording = Recording.from_array([make_ecg(0.01), make_ecg(0.6)], 250, names=["ECG", "ECG"])
    predict_quality(recording).write_csv(path := tmp_path / "array.quality.csv")
    (labels,) = read_labels(path, recording).sets
    assert [(span.channel, span.quality) for span in labels.spans] == [(0, "good"), (1, "bad")]


def test_leads_are_judged_at_their_own_rates(make_ecg):
    fast, slow = make_ecg(0.01, 0.6), make_ecg(0.6, 0.01)[::2]
    channels = (Channel("a", "mV", "ecg", 250, 5000), Channel("b", "mV", "ecg", 125, 2500))
    quality = predict_quality(Recording("mixed", channels, ArraySource([fast, slow])))
    assert quality.good.tolist() == [[True, False], [False, True]]


@pytest.mark.parametrize(
    ("samples", "fs", "kind", "message"),
    [(2500, 250, "ppg", "ECG leads only"), (1000, 250, "ecg", "lasts 4 s"), (2500, 25, "ecg", "25 Hz")],
)
def test_what_cannot_be_judged_is_explained(make_ecg, samples, fs, kind, message):
    with pytest.raises(AnalysisError, match=message):
        predict_quality(Recording.from_array(make_ecg(0.01)[:samples], fs, kinds=[kind]))


def test_prediction_can_be_cancelled(make_ecg):
    def cancel(share):
        raise Cancelled

    with pytest.raises(Cancelled):
        predict_quality(Recording.from_array(make_ecg(0.01), 250), progress=cancel)


def test_dropping_bad_segments_lowers_the_error_of_the_heart_rate(make_ecg):
    lead = Recording.from_array(make_ecg(0.01, 1.0, 0.01, 1.0), 250)
    reference = simulate_ecg(40, 250, bpm=70, seed=0).beats
    rates = heart_rates(lead, None, reference)
    assert rates.good.tolist() == [True, False, True, False]
    assert rates.rmse_good_bpm < 0.5 < 5 < rates.rmse_all_bpm
    assert np.isnan(heart_rates(lead, None, Beats.at([], 250)).rmse_all_bpm)
