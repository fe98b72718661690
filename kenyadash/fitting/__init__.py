"""Data and models in, a bundle out. Needs the `fit` extra; the server never imports it."""
