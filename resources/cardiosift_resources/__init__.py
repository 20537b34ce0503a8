"""The icon, the style sheet and the desktop entry."""
