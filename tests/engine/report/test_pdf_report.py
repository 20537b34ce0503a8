import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pytest

from cardiosift.errors import SettingError
from cardiosift.labels.store import LabelStore
from cardiosift.recording import Recording
from cardiosift.report.content import gather_content
from cardiosift.report.pdf import write_report
from cardiosift.review.hrv import heart_rate_variability
from cardiosift.simulation.array import simulate_array
from cardiosift.simulation.ecg import simulate_ecg

FS = 250


@pytest.fixture(scope="module")
def heart():
    return simulate_ecg(40, FS)


@pytest.fixture
def recording(heart):
    noise = np.random.default_rng(0).normal(0, 0.01, (2, len(heart.signal)))
    return Recording.from_array(heart.signal * [[1], [0.6]] + noise, FS, names=["$I$", "<b>II"], unit="mV")


@pytest.fixture
def editor(recording, tmp_path):
    with LabelStore.for_folder(tmp_path) as store:
        yield store.editor(recording, "Zoë")


def text_of(path):
    if not shutil.which("pdftotext"):
        pytest.skip("needs pdftotext, from Poppler")
    return " ".join(subprocess.check_output(["pdftotext", path, "-"], encoding="utf-8").split())


def test_the_pdf_gives_the_figures_and_their_sources_but_not_the_patient(recording, editor, heart, tmp_path):
    editor.set_suggestions(heart.beats, "rcode")
    editor.accept_beats(0, 10 * FS)
    editor.label_quality(10 * FS, 20 * FS, "bad", note="Jane Roe coughed")
    private = replace(recording, name="Jane Roe", path=tmp_path / "Roe" / "Jane Roe.csv")
    content = write_report(private, tmp_path / "r.pdf", labels=editor, title="Subject 7")
    text, own = text_of(tmp_path / "r.pdf"), len(heart.beats.between(0, 10 * FS))
    for expected in (
        "Subject 7",
        f"{content.hrv.sdnn_ms:.1f}",
        f"{content.hrv.rmssd_ms:.1f}",
        f"{own} labelled by Zoë, {len(heart.beats) - own} suggested by rcode",
        "2 of 8 lead segments labelled by Zoë",
        "Selected by RCODE from 22 components",
        "CardioSift 0.",
        "$I$",
        "<b>II",
    ):
        assert expected in text
    assert "Roe" not in text and b"Roe)" not in (tmp_path / "r.pdf").read_bytes()


def test_a_stretch_that_a_person_calls_bad_is_left_out(recording, editor, heart):
    editor.label_quality(10 * FS, 20 * FS, "bad")
    editor.label_quality(20 * FS, 30 * FS, "usable")
    hrv = gather_content(recording, labels=editor).hrv
    truth = heart_rate_variability(heart.beats, good_s=[(0, 10), (30, 40)])
    assert hrv.count == pytest.approx(truth.count, abs=1)
    assert hrv.mean_rr_ms == pytest.approx(truth.mean_rr_ms, abs=4)


def test_beats_marked_unaided_are_not_mixed_with_suggestions(recording, editor, heart):
    first = heart.beats.between(0, 10 * FS).samples
    for sample in np.delete(first, 4):
        editor.add_beat(int(sample))
    marks = gather_content(recording, labels=editor).marks
    assert marks.beats.times_s[marks.pending].min() >= 10
    assert len(marks) == pytest.approx(len(heart.beats) - 1, abs=1)


def test_a_punctual_beat_of_another_shape_is_not_normal(recording, heart):
    signals, odd = recording.read(), heart.beats.samples[20]
    signals[:, odd - 30 : odd + 30] += np.outer([1, 0.6], 1.5 * np.hanning(60))
    content = gather_content(Recording.from_array(signals, FS))
    (index,) = np.flatnonzero(np.abs(content.marks.beats.samples - odd) < 20)
    assert np.flatnonzero(~content.hrv.normal[1:-1]).tolist() == [index - 2, index - 1]


def test_a_recording_too_short_to_judge_has_no_share_of_good_signal(heart):
    assert np.isnan(gather_content(Recording.from_array(heart.signal[: 3 * FS], FS)).quality.good_share)


def test_stored_suggestions_are_used_only_for_the_leads_that_they_came_from(recording, editor, heart):
    editor.set_suggestions(heart.beats.take(slice(3)), "auto on $I$")
    assert len(gather_content(recording.select([0]), labels=editor).marks) == 3
    assert len(gather_content(recording.select([1]), labels=editor).marks) >= len(heart.beats) - 1


def test_variability_is_recovered_where_motion_spoils_every_lead():
    array = simulate_array(0, duration_s=40)
    content = gather_content(array.recording)
    assert content.quality.recovered.any() and content.quality.good_share >= 0.75
    assert content.hrv.sdnn_ms == pytest.approx(heart_rate_variability(array.beats).sdnn_ms, rel=0.15)


@pytest.mark.parametrize("value", [0.0, np.nan])
def test_a_short_dead_recording_gets_a_report_that_says_so(tmp_path, value):
    content = write_report(Recording.from_array(np.full(3 * FS, value), FS), tmp_path / "r.pdf")
    assert content.hrv.count == 0
    assert "No beats were found" in text_of(tmp_path / "r.pdf")


def test_a_report_cannot_land_on_another_kind_of_file(recording, tmp_path):
    with pytest.raises(SettingError, match=r"\.pdf"):
        write_report(recording, tmp_path / "night.edf")
