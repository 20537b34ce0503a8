"""Fit the default quality judge and write its weights. Needs the fit extra and CARDIOSIFT_DATA."""

import json
from dataclasses import asdict
from pathlib import Path

import numpy as np

from cardiosift.quality.judge import edition
from cardiosift.quality.judge.inputs import INPUTS
from fitting.quality.material import material
from fitting.quality.training import SHARES, fit

network = fit({name: material(name, held_out=False) for name in SHARES})
rounded = {name: np.round(values, 5).tolist() for name, values in asdict(network).items()}
content = {"version": edition.WEIGHTS_VERSION, "inputs": INPUTS, "network": rounded}
path = Path(edition.__file__).with_name(edition.WEIGHTS_FILE)
path.write_text(json.dumps(content, separators=(",", ":")) + "\n", encoding="utf-8")
print(f"Wrote {path}")
