"""Signal quality, learnt from labels."""
