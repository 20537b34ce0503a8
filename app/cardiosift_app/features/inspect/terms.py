"""The Inspect view's terms of art, in plain words."""

D_H = (
    "d_H: how unlike a heartbeat the timing of the peaks is, from 0 (none too close or too far) to 1. "
    "RCODE picks the lowest."
)
ALT_SKEW = "AltSkew: how tall and how alike the peaks are. It decides between components with equal d_H."
ACC = "ACC: hits as a share of hits, misses and false beats, against the reference. 1 is perfect."
CODE = (
    "The sparse code has a 1 at each peak and a 0 for each wait of 0.3 to 1.5 s. A heart alternates; "
    "11 (peaks too close) and 00 (too long a gap) are boxed."
)
STAGES = (
    "How the peaks are found. ENV: the component's envelope and its slow floor. EXT: what stands above the "
    "floor. MOV: that, smoothed over 0.1 s, with the peaks."
)
WEIGHTS = "How much each lead, at each delay in samples, adds to (+) or takes from (−) this component."
SHARES = (
    "Each lead's share of a beat in the heart trace, moment by moment. A noisy or stuck lead gets little."
)
SPECTRUM = (
    "The selected row's power by frequency, over 60 dB. A QRS complex has most of its power at 5 to 25 Hz."
)
