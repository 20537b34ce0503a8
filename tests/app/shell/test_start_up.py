"""What happens before there is a window: imports, the display check and run.py."""

import importlib.util
import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from cardiosift.errors import CardioSiftError
from cardiosift_app.cli import display_check
from cardiosift_app.cli.display_check import check_display, debian_package

ROOT = Path(__file__).parents[3]
WARM_UP = "cardiosift_app.warm_up"
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")


def modules_after(*words):
    script = (
        "import sys, contextlib; from cardiosift_app.cli import main\n"
        "with contextlib.suppress(SystemExit): main(sys.argv[1:])\n"
        "print(*sys.modules, file=sys.stderr)"
    )
    done = subprocess.run([sys.executable, "-c", script, *words], capture_output=True, text=True, check=True)
    return done.stdout, set(done.stderr.split())


def test_help_imports_neither_qt_nor_scikit_learn():
    printed, modules = modules_after("--help")
    assert "detect" in printed
    assert not modules & {"PySide6", "sklearn"}


def test_the_process_that_hands_out_recordings_stays_light(tmp_path):
    printed, modules = modules_after("detect", str(tmp_path / "gone.hea"), "--out", str(tmp_path))
    assert "1 failed" in printed
    assert not modules & {"PySide6", "sklearn", "scipy", "numba", "pandas"}


@pytest.fixture
def no_display(monkeypatch):
    for name in ("QT_QPA_PLATFORM", "DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"):
        monkeypatch.delenv(name, raising=False)


@linux_only
def test_no_display_is_explained_unless_offscreen_will_do(no_display):
    with pytest.raises(CardioSiftError, match=r"no display.*xvfb"):
        check_display()
    check_display(offscreen_will_do=True)
    assert os.environ["QT_QPA_PLATFORM"] == "offscreen"
    check_display()


@linux_only
@pytest.mark.parametrize("variable", ["DISPLAY", "WAYLAND_DISPLAY"])
def test_a_dead_display_is_named(no_display, monkeypatch, tmp_path, variable):
    monkeypatch.setattr(display_check, "_plugin_files", lambda platform: [])
    monkeypatch.setenv(variable, str(tmp_path / "gone"))
    with pytest.raises(CardioSiftError, match=f"does not answer. Correct {variable}"):
        check_display()


@linux_only
def test_a_missing_library_is_named_with_its_package(no_display, monkeypatch):
    def load(*_, **__):
        raise OSError("libxcb-cursor.so.0: cannot open shared object file: No such file or directory")

    monkeypatch.setenv("DISPLAY", "unused")
    monkeypatch.setattr(display_check.ctypes, "CDLL", load)
    with pytest.raises(CardioSiftError, match=r"apt install .*libxcb-cursor0"):
        check_display()


def test_debian_packages_are_spelled_right():
    libraries = ["libEGL.so.1", "libdbus-1.so.3", "libxkbcommon-x11.so.0", "libgthread-2.0.so.0"]
    assert list(map(debian_package, libraries)) == [
        "libegl1",
        "libdbus-1-3",
        "libxkbcommon-x11-0",
        "libglib2.0-0",
    ]


@pytest.fixture
def launcher(tmp_path, monkeypatch):
    """run.py in a copy of the project, with every program that it would start only noted."""
    for name in ("run.py", "pyproject.toml", "constraints.txt"):
        (tmp_path / name).write_bytes((ROOT / name).read_bytes())
    spec = importlib.util.spec_from_file_location("run", tmp_path / "run.py")
    run = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(run)
    run.steps, run.results = [], {}

    def call(command, **_):
        step = command[2] if command[2] != "pip" else f"pip {command[command.index('-e') + 1]}"
        run.steps.append(step)
        if step == "venv":
            run.PYTHON.parent.mkdir()
            run.PYTHON.touch()
        if isinstance(result := run.results.get(step, 0), BaseException):
            raise result
        return result

    def start(*words):
        run.steps.clear()
        run.main(list(words))
        return run.steps

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(subprocess, "call", call)
    run.has_working_pip, run.start = run.PYTHON.exists, start
    run.hand_over = lambda words: run.steps.append(" ".join(words))
    return run


def test_run_installs_once_and_again_when_the_dependencies_change(launcher, tmp_path):
    assert launcher.start() == ["venv", "pip .", WARM_UP, "cardiosift_app demo"]
    assert launcher.start("info", "x") == ["cardiosift_app info x"]
    assert launcher.start("test")[0] == "pip .[dev,cluster]"
    assert launcher.start() == ["cardiosift_app demo"]
    project = tmp_path / "pyproject.toml"
    project.write_bytes(project.read_bytes().replace(b'"numpy>=', b'"numpy!=1,>='))
    assert launcher.start() == ["pip .", WARM_UP, "cardiosift_app demo"]


def test_run_starts_afresh_after_an_interrupted_install(launcher):
    launcher.results["pip ."] = KeyboardInterrupt()
    assert launcher.start() == ["venv", "pip ."]
    (launcher.ENVIRONMENT / "half-a-package").touch()
    launcher.results.clear()
    assert launcher.start() == ["venv", "pip .", WARM_UP, "cardiosift_app demo"]
    assert not (launcher.ENVIRONMENT / "half-a-package").exists()


@pytest.mark.parametrize(
    ("step", "advice"), [("venv", r"apt install python3\.\d+-venv"), ("pip .", "network")]
)
def test_run_says_what_to_do_when_a_step_fails(launcher, step, advice):
    launcher.results[step] = 1
    with pytest.raises(SystemExit, match=advice):
        launcher.start()
    launcher.results.clear()
    assert launcher.start()[-3:] == ["pip .", WARM_UP, "cardiosift_app demo"]


@pytest.mark.parametrize(
    ("system", "machine", "version", "newest"),
    [("win32", "AMD64", 15, "3.14"), ("darwin", "x86_64", 14, "3.13")],
)
def test_run_names_the_python_to_use_before_it_installs(
    request, monkeypatch, system, machine, version, newest
):
    with monkeypatch.context() as imitation:
        imitation.setattr(sys, "platform", system)
        imitation.setattr("platform.machine", lambda: machine)
        launcher = request.getfixturevalue("launcher")
    launcher.sys = SimpleNamespace(version_info=(3, version, 0), exit=sys.exit)
    with pytest.raises(SystemExit, match=f"not made for Python 3.{version} here.* 3.11 to {newest}"):
        launcher.start()
    assert launcher.steps == []
