"""What all features share: what is open, the viewport, the selection, edits and jobs. No widgets."""
