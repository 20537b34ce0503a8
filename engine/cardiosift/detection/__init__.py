"""QRS detectors on one signal; beat matching and scores."""
