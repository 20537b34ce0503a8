"""One package for each feature, with its state, view, dialogs and actions. None imports another."""
