"""Recordings with known beats for fitting and testing `auto`: MIT-BIH hearts under NSTDB noise."""
