"""Heart rate from a wrist PPG."""

from cardiosift_app.state.catalogue import Demo, ViewEntry

VIEW = ViewEntry("Pulse", "Track the heart rate in a wrist PPG")
DEMO = Demo(
    "wrist",
    "Wristband",
    "Heart rate from a wrist PPG during walking, running and boxing",
    "Pulse",
    "cardiosift.simulation.wrist:simulate_wrist",
    (
        "Arm movement drowns the pulse here, yet the track on the spectrogram follows the heart.",
        "Click the spectrogram to see how the rate of that window was found.",
    ),
)
