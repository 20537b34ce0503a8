"""A process is killed while it edits; every edit that had returned must be in the store."""

import multiprocessing
import random
import time

import pytest

from cardiosift.labels.store import LabelStore

KILLS = 50
STEP = 20
SAMPLES = 200_000


def edit_until_killed(folder, recording, pipe):
    editor = LabelStore.for_folder(folder).editor(recording, "A")
    count = len(editor.beats(suggestions=False))
    pipe.send(count)
    while True:
        editor.add_beat(count * STEP + 7)
        editor.move_beat(count * STEP + 7, count * STEP)
        count += 1
        pipe.send(count)


# Forking spares each child its imports, which would take fifty times longer than the edits.
@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork and SIGKILL")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_every_acknowledged_edit_survives_sigkill(folder, save):
    recording = save(folder / "a.bin", samples=SAMPLES)
    context, moments = multiprocessing.get_context("fork"), random.Random(0)
    acknowledged = 0
    for kill in range(KILLS):
        answers, pipe = context.Pipe(duplex=False)
        child = context.Process(target=edit_until_killed, args=(folder, recording, pipe))
        child.start()
        pipe.close()
        try:
            for _ in range(1 + kill % 2):
                assert answers.poll(30)
                acknowledged = answers.recv()
            time.sleep(moments.uniform(0, 0.03))
        finally:
            child.kill()
            child.join()
        assert child.exitcode == -9
        with answers, pytest.raises(EOFError):
            while True:
                acknowledged = answers.recv()
        with LabelStore.for_folder(folder) as store:
            editor = store.editor(recording, "A")
            samples, removed = editor.beats().beats.samples.tolist(), editor.removed_beats().tolist()
        assert samples[:acknowledged] == list(range(0, acknowledged * STEP, STEP))
        assert len(samples) <= acknowledged + 1
        # A move changes two tables, so half of one would show here.
        assert removed == [sample + 7 for sample in samples if sample % STEP == 0]
        if samples and samples[-1] % STEP:
            with LabelStore.for_folder(folder) as store:
                store.editor(recording, "A").move_beat(samples[-1], samples[-1] - 7)
    assert acknowledged >= KILLS // 2
