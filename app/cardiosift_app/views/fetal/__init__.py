"""The Fetal view: a mother and one fetus or two, each with a signal and a track of beats."""
