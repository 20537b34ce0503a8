"""A window's components, why one was picked, and exporting signals."""

from cardiosift_app.state.catalogue import Demo, ViewEntry

VIEW = ViewEntry("Inspect", "See the components, and why one was picked as the heart")
DEMO = Demo(
    "array",
    "Electrode array",
    "Seven leads that motion has spoiled, and the heartbeat recovered",
    "Inspect",
    "cardiosift.simulation.array:simulate_array",
    (
        "Motion has spoiled the raw leads. In the purple heart trace, they are combined so that it cancels.",
        "The trace shows timing, not a lead's true shape. The orange row is the published method's pick.",
        "Click a row to see how its peaks were found, and why it won or lost. PgDn turns the page.",
        "In Label you can correct the beats, and grade the signal with the keys 1, 2 and 3.",
    ),
)
