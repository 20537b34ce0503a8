"""Building blocks that several views and dialogs share."""
