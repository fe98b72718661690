"""Is it growing? The renewal estimate of R(t), applied to a user's counts."""
