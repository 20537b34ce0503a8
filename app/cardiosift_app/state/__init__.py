"""What is open, where the view is, and the background jobs. No widgets."""
