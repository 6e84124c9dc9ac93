"""Make up three years of hourly weather: `python scenarios/offshore_weather.py`."""

from pathlib import Path

import numpy as np
from scipy import signal, special

HOURS = 3 * 8760


def wandering(random: np.random.Generator, memory: float) -> np.ndarray:
    """Give standard normal values that forget their past over `memory` hours."""
    keep = np.exp(-1 / memory)
    return np.asarray(signal.lfilter([np.sqrt(1 - keep**2)], [1, -keep], random.normal(size=HOURS)))


if __name__ == "__main__":
    random = np.random.default_rng(1)
    winter = np.cos(2 * np.pi * np.arange(HOURS) / 8760)
    storms = signal.lfilter(np.ones(6) / 6, 1, wandering(random, 40))
    wind = (10.5 + 2 * winter) * np.sqrt(-np.log(special.ndtr(-storms)))  # Weibull, of shape 2
    waves = (1.25 + 0.4 * winter) * np.exp(0.45 * storms + 0.2 * wandering(random, 200))
    np.savetxt(
        Path(__file__).with_name("offshore-weather-made-up.csv"),
        np.column_stack((waves, wind)),
        fmt="%.1f,%.0f",
        header="waves,wind",
        comments="",
    )
