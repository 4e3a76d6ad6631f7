"""Field readings → a radio whose path loss is the measured one. `calibrate` is the way in."""
