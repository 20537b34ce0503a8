import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from cardiosift.beats import Beats
from cardiosift.labels.marks import HEART
from cardiosift.labels.store import LabelStore
from cardiosift.recording import Recording
from cardiosift_app.shell.summary import summarise

SAMPLES = 60_000


@settings(max_examples=10)
@given(start=st.integers(0, SAMPLES - 1), length=st.integers(1, 3000))
def test_patching_the_overview_after_an_edit_equals_rebuilding_it(tmp_path_factory, start, length):
    random = np.random.default_rng(0)
    with LabelStore.for_folder(tmp_path_factory.mktemp("store")) as store:
        editor = store.editor(Recording.from_array(random.normal(size=SAMPLES), 100), "A")
        editor.set_suggestions(Beats.at(np.cumsum(random.integers(50, 120, 690)), 100), "test")
        summary = summarise(editor, HEART, True, (0, SAMPLES))
        for edit in (
            lambda: editor.label_quality(start, start + length, "bad"),
            lambda: editor.delete_beats(start, start + length),
            lambda: editor.add_beat(start),
        ):
            if made := edit():
                summary = summarise(editor, HEART, True, (made.start, made.stop), summary)
        whole = summarise(editor, HEART, True, (0, SAMPLES))
    assert whole.settled.any()
    for name in ("bpm", "settled", "grades"):
        np.testing.assert_array_equal(getattr(summary, name), getattr(whole, name))
