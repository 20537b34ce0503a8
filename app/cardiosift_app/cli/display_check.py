"""Finding out, before Qt aborts over it, that there is no display or that a system library is missing."""

import ctypes
import importlib
import importlib.util
import os
import re
import socket
import subprocess
import sys
from pathlib import Path

from cardiosift.errors import CardioSiftError

PLUGINS = {"xcb": "libqxcb.so", "wayland": "libqwayland*.so"}
OTHER_WAYS = "or use a command that needs no window, such as `cardiosift detect` or --screenshot"


def check_display(*, offscreen_will_do: bool = False) -> None:
    """Raise an error that says what to do, if Qt could not open a window.

    With `offscreen_will_do`, as for a screenshot, Qt is told to draw without a display instead.
    """
    _check_widgets()
    if sys.platform != "linux":
        return
    problems: list[str] = []
    for platform in _platforms_to_try():
        problem = _problem_with(platform)
        if problem is None:
            if problems:
                os.environ["QT_QPA_PLATFORM"] = platform
            return
        problems.append(problem)
    if not offscreen_will_do:
        raise CardioSiftError(problems[-1])
    os.environ["QT_QPA_PLATFORM"] = "offscreen"


def debian_package(library: str) -> str:
    """Return the package that holds a library: libxcb-cursor0 for libxcb-cursor.so.0."""
    name, _, version = library.lower().partition(".so.")
    if re.match(r"lib(glib|gthread|gobject|gio)-2\.0", name):
        return "libglib2.0-0"
    return name + ("-" if name[-1].isdigit() else "") + version.split(".")[0]


def _check_widgets() -> None:
    try:
        importlib.import_module("PySide6.QtWidgets")
    except ImportError as error:
        files = [*_qt_folder().glob("lib/libQt6Widgets.so*"), *_plugin_files("xcb")]
        raise CardioSiftError(_what_to_install(error, files)) from error


def _platforms_to_try() -> list[str]:
    if chosen := os.environ.get("QT_QPA_PLATFORM"):
        return chosen.split(";")
    if os.environ.get("WAYLAND_DISPLAY"):
        return ["wayland", "xcb"] if os.environ.get("DISPLAY") else ["wayland"]
    return ["xcb"]


def _problem_with(platform: str) -> str | None:
    if platform == "xcb" and not os.environ.get("DISPLAY"):
        return (
            "There is no display to open a window on. Run this on a desktop, through `ssh -X` or under "
            f"`xvfb-run` (sudo apt install xvfb), {OTHER_WAYS}."
        )
    files = _plugin_files(platform)[:1]
    try:
        for file in files:
            ctypes.CDLL(str(file), mode=os.RTLD_LAZY)
        if platform == "xcb" and not _x_server_answers():
            return _dead_display("DISPLAY")
    except OSError as error:
        return _what_to_install(error, files)
    if platform == "wayland" and not _compositor_answers():
        return _dead_display("WAYLAND_DISPLAY")
    return None


def _dead_display(variable: str) -> str:
    return (
        f"The display {os.environ.get(variable, '')!r} does not answer. Correct {variable}, "
        f"connect again with `ssh -X`, {OTHER_WAYS}."
    )


def _x_server_answers() -> bool:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    # The connection stays open: an X server resets when its last client leaves, and would then refuse Qt.
    return not xcb.xcb_connection_has_error(ctypes.c_void_p(xcb.xcb_connect(None, None)))


def _compositor_answers() -> bool:
    if "WAYLAND_SOCKET" in os.environ:
        return True
    address = Path(os.environ.get("XDG_RUNTIME_DIR", "")) / os.environ.get("WAYLAND_DISPLAY", "wayland-0")
    with socket.socket(socket.AF_UNIX) as connection:
        try:
            connection.connect(str(address))
        except OSError:
            return False
    return True


def _qt_folder() -> Path:
    spec = importlib.util.find_spec("PySide6")
    return Path(spec.origin).parent / "Qt" if spec and spec.origin else Path(os.devnull)


def _plugin_files(platform: str) -> list[Path]:
    folder = _qt_folder() / "plugins" / "platforms"
    return sorted(folder.glob(PLUGINS[platform])) if platform in PLUGINS else []


def _what_to_install(error: Exception, files: list[Path]) -> str:
    """The loader stops at the first missing library; `ldd` names them all, which saves several rounds."""
    missing = re.findall(r"(lib[\w.+-]+\.so\.[\d.]+): cannot open", str(error))
    try:
        listing = subprocess.run(["ldd", *files], capture_output=True, text=True, errors="replace").stdout
        missing += re.findall(r"(lib\S+\.so\.[\d.]+) => not found", listing)
    except OSError:
        pass
    libraries = sorted(set(missing))
    if not libraries:
        return f"Qt cannot be loaded ({error}); install PySide6-Essentials again."
    packages = " ".join(sorted(set(map(debian_package, libraries))))
    return (
        f"Qt needs system libraries that are missing: {', '.join(libraries)}. On Debian or Ubuntu, run "
        f"`sudo apt install {packages}`; elsewhere, install the packages that hold them."
    )


if __name__ == "__main__":
    try:
        _check_widgets()
    except CardioSiftError as problem:
        sys.exit(str(problem))
