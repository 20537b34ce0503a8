import argparse
import json
from pathlib import Path

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.review.judging import network
from fitting.beat_types.material import examples_of, joined
from fitting.beat_types.records import load, names
from fitting.beat_types.training import train

MEMBERS, EPOCHS = 3, 3


def listed(values: Floats) -> list[object]:
    return list(np.round(values.astype(np.float64), 3).tolist())


def main() -> None:
    parser = argparse.ArgumentParser(description="Fit the network that suggests the types of beats.")
    parser.add_argument("--cache", type=Path, help="a folder in which to keep auto's beats between runs")
    cache = parser.parse_args().cache
    fitted = [name for database in ("mitdb", "svdb", "af") for name in names(database, held_out=False)]
    parts = [examples_of(load(name, cache), np.random.default_rng(seed)) for seed, name in enumerate(fitted)]
    write(train(joined(parts), members=MEMBERS, epochs=EPOCHS))


def write(result: network.Network) -> None:
    stored = {
        "version": network.WEIGHTS_VERSION,
        "lead_scaling": listed(result.lead_scaling),
        "rhythm_scaling": listed(result.rhythm_scaling),
        "members": [[[listed(part) for part in layer] for layer in member] for member in result.members],
    }
    target = Path(network.__file__).with_name(network.WEIGHTS_FILE)
    target.write_text(json.dumps(stored, separators=(",", ":")) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
