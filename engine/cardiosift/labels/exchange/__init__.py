"""Labels in and out: WFDB annotations, CSV and EDF+."""
