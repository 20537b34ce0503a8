"""Heart rate from a wrist PPG."""
