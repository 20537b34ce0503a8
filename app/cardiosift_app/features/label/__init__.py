"""Reading the leads, correcting beats and grading the signal."""

from cardiosift_app.state.catalogue import ViewEntry

VIEW = ViewEntry("Label", "Read the leads, correct the beats and grade the signal")
