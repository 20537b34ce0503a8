import numpy as np
import pytest
import wfdb

from cardiosift.arrays import nearest
from cardiosift.simulation.ectopy import simulate_ectopy


class Reviewer:
    """A user in Review on a simulated Holter recording, who can look its true types up."""

    def __init__(self, user, path, truth):
        self.user, self.path, self.truth = user, path, truth
        user.open(path, "Review")
        self.view, self.editor = user.view, user.workspace.desk.editor

    @property
    def standing(self):
        return self.view.model.standing

    @property
    def choice(self):
        return self.view.chooser.choice

    def true_types(self, samples):
        found = nearest(samples, self.truth.beats.samples, 0.15 * self.truth.beats.fs)
        return np.where(found >= 0, self.truth.beats.symbols[found], "x")

    def stored(self, rows):
        """The types and origins of some beats, as the store has them."""
        decisions = self.editor.decisions(self.standing.families.samples[rows])
        return set(zip(decisions.symbols.tolist(), decisions.origins.tolist(), strict=True))

    def press(self, *keys):
        for key in keys:
            self.user.press(key)
            self.user.settle()

    def click_tile(self, tiles, index, *modifier):
        self.user.click(tiles.viewport(), tiles.box(index).center().toPoint(), *modifier)


@pytest.fixture
def start_review(user, tmp_path):
    def start(duration_s=95, noise_mv=0):
        truth = simulate_ectopy(1, duration_s=duration_s, leads=2)
        signals = np.ascontiguousarray(truth.recording.read().T)
        signals += np.random.default_rng(0).normal(0, noise_mv, (len(signals), 1)) * [1, -1]
        wfdb.wrsamp("holter", 250, ["mV"] * 2, ["II", "V1"], signals, fmt=["16"] * 2, write_dir=str(tmp_path))
        return Reviewer(user, tmp_path / "holter.hea", truth)

    return start


@pytest.fixture
def reviewer(start_review):
    return start_review()
