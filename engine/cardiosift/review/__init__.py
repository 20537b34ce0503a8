"""Reviewing the beats of a recording: their types, families, events and HRV."""
