"""`kenyadash fit --model first-wave`."""

from kenyadash.fitting.first_wave.run import fit

__all__ = ["fit"]
