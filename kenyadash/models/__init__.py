"""The science: arrays in and arrays out, with no files and no Dash."""
