"""Run the first analyses once on a simulation, so that their code is compiled before it is needed."""

import cardiosift as cs


def warm_up() -> None:
    recording = cs.simulate_array().recording
    cs.detect_beats(recording)
    window = cs.inspect_window(recording, 0, round(10 * recording.fs))
    window.beats(window.pick)
    cs.predict_quality(recording)


if __name__ == "__main__":
    warm_up()
