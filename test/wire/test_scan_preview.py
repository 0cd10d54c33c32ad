import numpy as np
import pytest
from rclpy.serialization import serialize_message

from swarm_pso.nodes.common import messages
from swarm_pso.types import Scan, State
from swarm_pso.wire import scan_preview

BEAMS = np.exp(1j * np.linspace(-np.pi, np.pi, 1440, endpoint=False))
FACING_NORTH = State(0.0, np.array([10 + 0j]), np.array([np.pi / 2]), np.zeros(1), np.zeros(1))


def preview(*ranges):
    scans = [(Scan(0.0, np.array([each]), BEAMS, 0.3 + 0j, 8.0), FACING_NORTH) for each in ranges]
    return messages.cloud_message(scan_preview.pack(scans), messages.header(1.0, "map"))


def test_a_pole_of_one_beam_survives_in_a_message_of_one_packet():
    wall, pole = np.full(1440, 5.0), np.full(1440, np.inf)
    pole[720] = 2.0
    message = preview(wall, pole)
    points = scan_preview.unpack(message)
    assert len(points) == 72
    assert min(points, key=lambda point: abs(point - 10)) == pytest.approx(10 + 2.3j)
    assert len(serialize_message(message)) < 1350


def test_open_space_is_no_points():
    assert not len(scan_preview.unpack(preview(np.full(1440, np.inf), np.full(1440, np.nan))))
