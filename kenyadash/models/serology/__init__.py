"""Antibodies in blood donors, after Adetifa et al. (2021)."""
