"""Plots, controls and dialogs that features share."""
