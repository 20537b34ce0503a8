"""Signal quality of ECG leads, 10 s at a time: a training-free index, and models trained on labels."""
