"""What a poll brings back, before any calibration."""

# For each key, a raw value or why there is none. A flag is true or false.
Values = dict[str, float | str]


class Flagged(str):
    """Why a value must not be believed, from an instrument that answers."""

    number: float = 0.0  # the one that came all the same, if any
