"""A mother and one fetus or two, each with a signal and a track of beats."""

from cardiosift_app.state.catalogue import Demo, ViewEntry

VIEW = ViewEntry("Fetal", "Separate a mother's heart from one fetus or two")
DEMO = Demo(
    "twins",
    "Twins",
    "A mother and two fetuses, 3 BPM apart, in the same abdominal leads",
    "Fetal",
    "cardiosift.simulation.twins:simulate_twins",
    (
        "The leads show mostly the mother. Under them is each heart on its own, in its own colour.",
        "Click a heart's signal to edit its beats: double-click adds one, and Delete removes it.",
    ),
)
