"""The Pulse view: heart rate from a wrist PPG."""
