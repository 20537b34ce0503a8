"""Fit the network and then the judge, which weighs the network's opinion, and write both into the package."""

from fitting.auto.judge import fit_judge
from fitting.auto.network import fit_network

fit_network()
fit_judge()
