"""A robot's scans, thinned for the console to one packet twice a second, whatever its lidars."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from swarm_pso.types import Points, Scan, State
from swarm_pso.wire.clouds import Cloud, pack_record, unpack_record

TOPIC = "_scan_preview"  # hidden, so that recorders leave it out
PERIOD = 0.5  # seconds
_SECTORS = 72  # at 16 bytes a point, a message fits the 1,500 bytes of one packet


def pack(scans: Sequence[tuple[Scan, State]]) -> Cloud:
    """The nearest return in each sector, in the world. Each scan has the pose at its time."""
    offsets, places = [], []
    for scan, state in scans:
        hit = np.isfinite(scan.ranges[0])
        offsets.append(scan.origin + scan.ranges[0, hit] * scan.directions[hit])
        places.append(state.position[0] + offsets[-1] * state.heading[0])
    offset, place = np.concatenate(offsets), np.concatenate(places)
    nearest_first = np.argsort(abs(offset))
    sector = np.floor(np.angle(offset[nearest_first]) / (2 * np.pi) * _SECTORS) % _SECTORS
    kept = place[nearest_first[np.unique(sector, return_index=True)[1]]]
    padded = np.append(kept, np.full(_SECTORS - len(kept), complex(np.nan, np.nan)))
    return pack_record({"x": padded.real, "y": padded.imag})


def unpack(message: Any) -> Points:
    """The reverse of `pack`. A malformed message raises as decoders do."""
    record = unpack_record(message)
    points = record["x"][:_SECTORS] + 1j * record["y"][:_SECTORS]
    return points[np.isfinite(points)]
