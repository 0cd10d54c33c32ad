import json

import pytest
import yaml
from support.real_robot import FLEET

from swarm_pso.console.requests import Look, read_request
from swarm_pso.console.session import Session
from swarm_pso.fleet.dispatcher import Dispatcher
from swarm_pso.loading.fleets import load_fleet


class Bench:
    """A session with no ROS and no server, on a clock that the test moves."""

    def __init__(self, file):
        self.now, self.sent = 100.0, []
        self.dispatcher = Dispatcher(load_fleet(file))
        self.session = Session(self.dispatcher, self.sent.append, str(file), lambda: self.now)
        self.session.doctor.changed = 0.0  # as if it had run

    def ask(self, do, **more):
        return self.session.take(read_request(json.dumps({"do": do, "seen": self.now} | more)))

    def frame(self, **cursors):
        self.session.tend()
        text = self.session.frame(Look(do="look", **cursors))
        return json.loads(text, parse_constant=pytest.fail)


@pytest.fixture
def bench(tmp_path):
    file = tmp_path / "bench.yaml"
    file.write_text(yaml.safe_dump(FLEET | {"heartbeat": 2}))
    return Bench(file)
