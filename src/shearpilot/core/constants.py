"""Physical constants."""

STANDARD_GRAVITY = 9.80665  # m/s², and so also newtons in a kilogram-force
