"""The simulated recordings that the start page and `cardiosift demo` offer."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Demo:
    title: str
    summary: str
    view: str
    simulator: str
    hints: tuple[str, ...]


DEMOS = {
    "array": Demo(
        "Electrode array",
        "Seven leads that motion has spoiled, and the heartbeat recovered",
        "Inspect",
        "cardiosift.simulation.array:simulate_array",
        (
            "Motion has spoiled the raw leads. The orange row below is the component picked as the heart.",
            "Click a row to see how its peaks were found, and why it won or lost. PgDn turns the page.",
            "In Label you can correct the beats, and grade the signal with the keys 1, 2 and 3.",
        ),
    ),
    "twins": Demo(
        "Twins",
        "A mother and two fetuses, 3 BPM apart, in the same abdominal leads",
        "Fetal",
        "cardiosift.simulation.twins:simulate_twins",
        (
            "The leads show mostly the mother. Under them is each heart on its own, in its own colour.",
            "Click a heart's signal to edit its beats: double-click adds one, and Delete removes it.",
        ),
    ),
    "wrist": Demo(
        "Wristband",
        "Heart rate from a wrist PPG during walking, running and boxing",
        "Pulse",
        "cardiosift.simulation.wrist:simulate_wrist",
        (
            "Arm movement drowns the pulse here, yet the track on the spectrogram follows the heart.",
            "Click the spectrogram to see how the rate of that window was found.",
        ),
    ),
}
