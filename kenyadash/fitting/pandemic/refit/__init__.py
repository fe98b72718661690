"""Refitting one county, given the joint draws of all the others. It needs no `fit` extra."""
