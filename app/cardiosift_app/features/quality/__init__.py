"""Suggested grades, the labelling loop, and training a quality model."""

from cardiosift_app.state.catalogue import ViewEntry

VIEW = ViewEntry("Train", "Teach a model your quality grades")
