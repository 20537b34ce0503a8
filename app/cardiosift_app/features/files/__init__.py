"""Opening recordings, analysing a folder of them, and the report."""
