"""Typing a whole recording's beats by the family, with its events and its heart-rate variability."""

from cardiosift_app.state.catalogue import Demo, ViewEntry

VIEW = ViewEntry("Review", "Type beats by the family, and see the events and HRV")
DEMO = Demo(
    "holter",
    "Holter",
    "Ten minutes with ectopic beats and a pause, typed by the family",
    "Review",
    "cardiosift.simulation.ectopy:simulate_ectopy",
    (
        "Each card is a family of like beats. Press N, S, V or F to type a whole one, or Enter to agree.",
        "Click the pause, at the right, to go there. Draw round beats in the plots to pick them out.",
        "Space goes to the most doubtful beat. Ctrl+Z takes any step back.",
    ),
)
