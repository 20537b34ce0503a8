"""From columns of numbers to a recording: which is the time, what is the rate, where are the gaps."""
