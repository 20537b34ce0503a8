"""Beats, quality spans, the store and agreement."""
