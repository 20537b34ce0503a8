"""Run the first analyses once on a simulation, so that their code is compiled before it is needed."""

import compileall
from pathlib import Path

import cardiosift as cs
from cardiosift.heartbeats.trace import heart_trace


def warm_up() -> None:
    for package in (cs.__file__, __file__):
        compileall.compile_dir(Path(package).parent, quiet=2)
    recording = cs.simulate_array().recording
    cs.detect_beats(recording)
    window = cs.inspect_window(recording, 0, round(10 * recording.fs))
    window.beats(window.pick)
    heart_trace(recording, stop_s=10)
    cs.predict_quality(recording)
    holter = cs.simulate_ectopy(duration_s=60)
    cs.find_families(holter.recording, holter.beats)


if __name__ == "__main__":
    warm_up()
