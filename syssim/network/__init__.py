"""Sites, wrap-around, users, antennas, path loss, shadowing and spreads."""
