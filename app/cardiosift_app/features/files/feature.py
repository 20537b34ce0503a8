"""What this feature adds to the window."""

from functools import partial

from PySide6.QtWidgets import QMainWindow

from cardiosift_app.features.files import asking
from cardiosift_app.features.files.excel_tables import ExcelTables
from cardiosift_app.state.workspace import Workspace
from cardiosift_app.widgets.feature import Action, Feature, later
from cardiosift_app.widgets.reference_choice import ask_for_reference


def attach(workspace: Workspace, window: QMainWindow) -> Feature:
    desk, opener, worklist = workspace.desk, workspace.opener, workspace.worklist
    jobs, notices = workspace.jobs, workspace.notices
    opener.options_needed.connect(lambda path, options: asking.import_options(opener, window, path, options))
    open_file = partial(asking.open_file, opener, worklist, window)
    open_folder = partial(asking.open_folder, opener, worklist, window)
    download = partial(asking.open_from_physionet, opener, window)
    correct = partial(asking.correct_channels, desk, opener, notices, window)
    analyse = later(
        __package__, "worklist_analysis:analyse_worklist", desk, opener, worklist, jobs, notices, window
    )
    for_report = (desk, workspace.grading, worklist, jobs, notices, workspace.preferences, window)
    excel = ExcelTables(workspace.preferences, window)
    return Feature(
        {
            ("File", 10): [
                Action(
                    "Open…",
                    ("Ctrl+O",),
                    open_file,
                    "nothing",
                    tip="Open a recording",
                    start="Open a recording…",
                ),
                Action("Open a folder…", ("Ctrl+Shift+O",), open_folder, "nothing", start="Open a folder…"),
                Action("Open from PhysioNet…", (), download, "nothing", start="From PhysioNet…"),
            ],
            ("File", 20): [
                Action("Channels and sampling rate…", (), correct, "recording"),
                Action(
                    "Load reference beats…",
                    (),
                    partial(ask_for_reference, desk, worklist, window),
                    "recording",
                ),
            ],
            ("File", 40): [
                Action("Analyse the worklist…", (), analyse, "recording"),
                Action(
                    "Report…",
                    ("Ctrl+P",),
                    later(__package__, "report_dialog:write_report", *for_report),
                    "recording",
                ),
            ],
            ("File", 45): [
                Action("Write CSV files for Excel", (), excel.toggle, "nothing", checked=excel.is_on)
            ],
            ("Go", 90): [
                Action("Previous recording", ("Ctrl+PgUp",), partial(opener.open_neighbour, -1), "nothing"),
                Action("Next recording", ("Ctrl+PgDown",), partial(opener.open_neighbour, 1), "nothing"),
            ],
        }
    )
