"""The Python that repeats what the Inspect view shows."""

from dataclasses import fields

from cardiosift.io.options import ReadOptions
from cardiosift_app.features.inspect.inspected import AUTO
from cardiosift_app.features.inspect.inspector import Inspector
from cardiosift_app.state.session import Session


def python_lines(session: Session, inspector: Inspector, species: str) -> str:
    assert inspector.current
    request, window = inspector.current.request, inspector.current.window
    settings = repr(request.settings).replace("=PolyContrast(", "=cs.PolyContrast(")
    component = "window.pick" if inspector.selected in (window.pick, AUTO) else inspector.selected
    lines = [
        "import cardiosift as cs",
        "",
        f"recording = {_opening(session)}",
        f"window = cs.inspect_window(recording, {request.start}, {request.stop}, cs.{settings})",
        f"component = {component}",
        "beats = window.beats(component)",
        "print(window.codes[component], window.hamming_distance[component], window.alt_skew[component])",
    ]
    if inspector.selected == AUTO:
        start_s, stop_s = window.start / window.fs, window.stop / window.fs
        whose = "" if species == "human" else f"species={species!r}, "
        lines.append(f"trace = cs.heart_trace(recording, {whose}start_s={start_s}, stop_s={stop_s})")
    if inspector.rejected:
        lines.append(f"leads = window.rebuilt({sorted(inspector.rejected)})")
    return "\n".join([*lines, ""])


def _opening(session: Session) -> str:
    if session.demo:
        return f"cs.{session.demo.simulator.split(':')[1]}().recording"
    values = {field.name: getattr(session.options, field.name) for field in fields(ReadOptions)}
    given = [f"{name}={value!r}" for name, value in values.items() if value != getattr(ReadOptions(), name)]
    options = f", cs.ReadOptions({', '.join(given)})" if given else ""
    return f"cs.open_recording({str(session.recording.path)!r}{options})"
