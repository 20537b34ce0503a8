import errno
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from cardiosift.beats import Beats
from cardiosift.errors import ExportError, SettingError
from cardiosift.heartbeats.trace import TRACE_CAVEAT
from cardiosift.labels.store import LabelStore
from cardiosift.recording import Recording
from cardiosift.report.charts import draw_heart_rate
from cardiosift.report.content import gather_content
from cardiosift.report.grades import BAD
from cardiosift.report.page import Pages
from cardiosift.report.pdf import write_report
from cardiosift.review.hrv import heart_rate_variability
from cardiosift.simulation.array import simulate_array
from cardiosift.simulation.ecg import simulate_ecg
from cardiosift.simulation.ectopy import simulate_ectopy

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
        f"{own} accepted in bulk by Zoë, {len(heart.beats) - own} suggested by rcode",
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


@pytest.fixture(scope="module")
def holter():
    return simulate_ectopy(duration_s=95, leads=2)


def test_the_first_page_counts_types_lists_events_and_says_who_reviewed(holter, tmp_path):
    ventricular = holter.beats.samples[holter.beats.symbols == "V"]
    with LabelStore.for_folder(tmp_path) as store:
        editor = store.editor(holter.recording, "Zoë")
        editor.set_suggestions(holter.beats, "auto")
        editor.type_beats(ventricular, "V", alone=False)
        editor.type_beats(holter.beats.samples[:1], "N", alone=True)
        editor.mark_rhythm(0, 5 * FS, "AFIB")
        editor.mark_rhythm(6 * FS, 9 * FS, "Jane Roe dizzy")
        write_report(holter.recording, tmp_path / "r.pdf", labels=editor)
    text = text_of(tmp_path / "r.pdf")
    first_page = text[: text.index("For research, not for diagnosis")]
    for expected in (
        f"1 labelled by Zoë, {len(ventricular)} typed by Zoë in families",
        "Supraventricular",
        "Pause: 4.0 s",
        "Run of V: 5 beats",
        "Atrial fibrillation",
        "pNN50",
        TRACE_CAVEAT,
    ):
        assert expected in first_page
    assert "Roe" not in text


def test_accepting_wrong_types_in_bulk_changes_neither_the_screening_nor_the_warnings(holter, tmp_path):
    with LabelStore.for_folder(tmp_path) as store:
        editor = store.editor(holter.recording, "Zoë")
        editor.set_suggestions(Beats.at(holter.beats.samples, FS), "auto")
        before = gather_content(holter.recording, labels=editor)
        editor.accept_beats(0, holter.recording.samples)
        after = gather_content(holter.recording, labels=editor)
    assert "V" in before.marks.beats.symbols and set(after.marks.beats.symbols) == {"N"}
    assert after.hrv.normal.tolist() == before.hrv.normal.tolist()
    assert after.hrv.warnings == before.hrv.warnings and "without a person's check" in after.hrv.warnings[0]


@pytest.mark.parametrize("rr_s", [[0.8] * 16 + [5.0] + [0.8] * 20, [5.0] * 7])
def test_five_seconds_of_asystole_are_a_pause_at_12_bpm_and_not_bad_signal(rr_s):
    beat = simulate_ecg(4, FS, bpm=60)
    shape = beat.signal[beat.beats.samples[1] - 75 : beat.beats.samples[1] + 125]
    shape = shape - np.linspace(shape[0], shape[-1], len(shape))
    signal = np.random.default_rng(0).normal(0, 0.01, round((sum(rr_s) + 2) * FS))
    for start in np.rint(np.cumsum([0.5, *rr_s]) * FS).astype(int):
        signal[start : start + len(shape)] += shape
    content = gather_content(Recording.from_array(signal, FS, unit="mV"))
    pauses = [event.duration_s for event in content.events if event.kind == "pause"]
    assert pauses == pytest.approx([5.0] * rr_s.count(5.0), abs=0.02)
    assert BAD not in content.quality.grades
    pages = Pages()
    draw_heart_rate(pages, content)
    (axes,) = pages.figure.axes
    lowest = np.concatenate([line.get_ydata() for line in axes.lines]).min()
    assert axes.get_ylim()[0] < lowest == pytest.approx(12, abs=0.1)


def test_a_full_disk_is_named_and_the_earlier_report_stays(tmp_path, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / "r.pdf").write_text("earlier")
    monkeypatch.setattr(Path, "write_bytes", full)
    with pytest.raises(ExportError, match="cannot be written: No space left"):
        write_report(Recording.from_array(np.zeros(3 * FS), FS), tmp_path / "r.pdf")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


def test_two_reports_at_once_both_get_their_fonts(tmp_path, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "0")
    flat = Recording.from_array(np.zeros(3 * FS), FS)
    targets = [tmp_path / f"{name}.pdf" for name in "ab"]
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda target: write_report(flat, target), targets))
    first, second = (target.read_bytes() for target in targets)
    assert first == second and b"/CIDFontType2" in first
