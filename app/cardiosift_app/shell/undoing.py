"""Undo and redo, always in sight of the rater."""

from cardiosift.labels.editor import LabelEditor
from cardiosift_app.state.workspace import Workspace


def undo(workspace: Workspace, *, redo: bool = False) -> None:
    """Take back the last edit or make it again, and show where it was."""
    editor, edits, viewport = workspace.desk.editor, workspace.edits, workspace.viewport
    adviser, step = workspace.grading.adviser, editor and (editor.next_redo if redo else editor.next_undo)
    if not editor or edits.saving or (adviser and adviser.take_back(redo=redo)):
        return
    if not step:
        if redo or not _return_to_last_edit(workspace):
            workspace.notices.say(f"There is nothing to {'redo' if redo else 'undo'}.")
        return
    edits.edit(
        LabelEditor.redo if redo else LabelEditor.undo,
        long=edits.is_long(step.start, step.stop),
        then=f"{'Redone' if redo else 'Undone'}: {step.action}.",
    )
    start, stop = viewport.samples(editor.recording.fs)
    if step.stop <= start or step.start >= stop:
        viewport.turn_to(step.start / editor.recording.fs)
    workspace.selection.select_segment(max(step.start, viewport.samples(editor.recording.fs)[0]))
    if step.stop == step.start + 1:
        workspace.selection.select_beat(step.start)


def _return_to_last_edit(workspace: Workspace) -> bool:
    """Open the recording of the last edit, if it is another: nothing is undone out of sight."""
    last = workspace.edits.last_editor
    if not last or last.rater != workspace.desk.rater or last.recording.path not in workspace.worklist.paths:
        return False
    if step := last.next_undo:
        workspace.opener.open(last.recording.path, at_s=step.start / last.recording.fs)
        workspace.notices.say(f"Your last edit was in {last.recording.name}. Undo again to take it back.")
    return step is not None
