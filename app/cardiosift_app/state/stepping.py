"""Going from beat to beat, and to the next place that needs a person's eye."""

import numpy as np

from cardiosift.labels.doubts import Doubt, next_doubt
from cardiosift.labels.spans import UNLABELLED, segment_edges
from cardiosift_app.state.workspace import Workspace

SEARCH_S = 600.0
EDGE_SHARE = 0.03  # of the page: a beat nearer to its edge than this is hard to judge


def step_to_beat(workspace: Workspace, step: int) -> None:
    """Select the next beat (1) or the previous one (-1)."""
    if workspace.editor is None:
        return
    fs, here = workspace.editor.recording.fs, workspace.selection.beat
    start, stop = workspace.viewport.samples(fs)
    reach = round(SEARCH_S * fs)
    if step > 0:
        first = start if here is None else here + 1
        samples = workspace.labelling.marks(first, first + reach).beats.samples[:1]
    else:
        last = stop if here is None else here
        samples = workspace.labelling.marks(last - reach, last).beats.samples[-1:]
    if samples.size:
        workspace.viewport.reveal(samples[0] / fs)
        workspace.selection.select_beat(int(samples[0]))
    else:
        workspace.notices.say("No beat is marked in the ten minutes that way.")


def step_to_doubt(workspace: Workspace, *, backwards: bool = False) -> None:
    editor, labelling = workspace.editor, workspace.labelling
    if editor is None:
        return
    if labelling.subject == "quality":
        if labelling.adviser and not workspace.blind:
            labelling.adviser.go_to_next()
        else:
            step_to_ungraded(workspace)
        return
    fs, view, selection = editor.recording.fs, workspace.viewport, workspace.selection
    after = view.samples(fs)[backwards] - (not backwards) if selection.beat is None else selection.beat
    track, seen, reference = selection.track, not workspace.blind, workspace.reference
    beats = reference.beats if reference and seen and reference.describes(track) else None

    def show(doubt: Doubt | None) -> None:
        if doubt is None:
            workspace.notices.say(f"No doubtful beat {'before' if backwards else 'after'} this place.")
            return
        if not EDGE_SHARE < (doubt.sample / fs - view.start_s) / view.span_s < 1 - EDGE_SHARE:
            view.centre(doubt.sample / fs)
        selection.select_beat(doubt.sample)
        workspace.notices.say(f"{doubt.reason}.")

    workspace.jobs.submit(
        "doubt",
        "",
        lambda _: next_doubt(
            editor, after, reference=beats, track=track, suggestions=seen, backwards=backwards
        ),
        show,
    )


def step_to_ungraded(workspace: Workspace) -> None:
    """Show the next segment that has no grade, going round to the start."""
    assert workspace.editor
    recording, selection = workspace.editor.recording, workspace.selection
    edges = segment_edges(recording.samples, recording.fs, selection.segment_s)
    starts = edges[:-1][(workspace.editor.segment_quality(edges) == UNLABELLED).all(axis=0)]
    if not starts.size:
        workspace.notices.say("Every segment of this recording has a grade.")
        return
    start = int(starts[np.argmax(starts > selection.segment.start)])
    workspace.viewport.show(start / recording.fs)
    selection.select_segment(start)
