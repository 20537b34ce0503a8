"""The window's views. They read the state and act on it."""
