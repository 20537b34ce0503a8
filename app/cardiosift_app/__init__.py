"""CardioSift's command line and window."""
