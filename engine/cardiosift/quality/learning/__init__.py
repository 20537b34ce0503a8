"""Classifiers, feature selection, splits and scores, on plain arrays of features."""
