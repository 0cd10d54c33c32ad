"""Between pressures and levels in decibels, and the level at which a channel is dead."""

import numpy as np

from swarm_pso.types import Bools, Floats

MICROPASCAL_DB = 120.0
"""The level of 1 Pa. Samples are in pascals, and levels in dB re 1 µPa."""
_DEAD = 1e-4  # of the loudest channel's power: 40 dB down


def live_channels(power: Floats) -> Bools:
    """Those that are not dead, from each one's power."""
    return np.asarray(power > _DEAD * power.max())


def to_level(power: Floats) -> Floats:
    """From Pa² to dB. Digital silence is no reading."""
    return 10 * np.log10(np.where(power > 0, power, np.nan)) + MICROPASCAL_DB


def to_power(level: float | Floats) -> Floats:
    """Pa², from a level in dB re 1 µPa."""
    return np.asarray(10 ** ((level - MICROPASCAL_DB) / 10))
