"""R(t) from counts alone, by the renewal equation. It needs no fit, and so suits any year."""
