"""Detection methods scored against reference beats."""

from cardiosift_app.state.catalogue import ViewEntry

VIEW = ViewEntry("Compare", "Score detection methods against reference beats")
