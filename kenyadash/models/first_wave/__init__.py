"""The first-wave county model of Ojal, Brand et al. (2021)."""
