"""Stand-in bases and robots' nodes, each a process of its own, in a private DDS domain."""

import json
import os
import subprocess
import sys
import threading
from contextlib import ExitStack

import numpy as np
import rclpy
import yaml
from rclpy.executors import SingleThreadedExecutor
from std_msgs.msg import String

from support import ROOT, command, stand_in, wait_for
from swarm_pso.fleet.roster import Roster
from swarm_pso.loading.fleets import load_fleet
from swarm_pso.nodes.common import messages
from swarm_pso.nodes.launch import launcher
from swarm_pso.nodes.launch.isolation import private_domain, variables_of
from swarm_pso.scenario.yaml_input import merged
from swarm_pso.wire.address import ORDERS
from swarm_pso.wire.orders import STATUS, Order, new_id, read_status

PATIENT = {"pose": 2, "scan": 2, "request": 2, "disarm": 300}  # for a loaded machine
PLAIN = {
    "scenario": {"source": {"kind": "distance"}, "controller": {"timestep": 0.5}},
    "defaults": {
        "platform": "summit_xl_steel",
        "reading": {"topic": "signal", "type": "std_msgs/msg/Float32", "field": "data"},
        "timeouts": PATIENT,
    },
}


def write_fleet(path, robots, **changes):
    data = merged(PLAIN, changes) | {"robots": robots}
    path.write_text(yaml.safe_dump(data, sort_keys=False))
    return path


class Yard(ExitStack):
    """Starts processes, and ends them. `bodies` maps names to (x, y, yaw, radius)."""

    def __init__(self, folder, bodies, source=(30, 0)):
        super().__init__()
        self.folder, self.source, self.rows = folder, source, list(bodies)
        self.world = np.memmap(folder / "world", stand_in.ROW, "w+", shape=len(bodies) or 1)
        for row, body in zip(self.world, bodies.values(), strict=False):
            row["x"], row["y"], row["yaw"], row["radius"], row["closest"] = *body, 1e9
        self.world["nearest"] = 1e9
        self.environment, self.children = dict(os.environ), []
        self.callback(launcher.stop, self.children)

    def __getitem__(self, name):
        return self.world[self.rows.index(name)]

    def place(self, name):
        return complex(self[name]["x"], self[name]["y"])

    def spawn(self, label, argv, prefix=()):
        with (self.folder / f"{label}.log").open("ab") as log:
            child = subprocess.Popen(
                [*prefix, "setpriv", "--pdeathsig", "TERM", *map(str, argv)],
                env=self.environment | {"ROS_LOG_DIR": str(self.folder)},
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,  # as a launched node does; Linux shares the CPU by session
            )
        self.children.append(child)
        return child

    def log(self, label):
        return (self.folder / f"{label}.log").read_text()

    def base(self, name, *, namespace=None, prefix=(), **options):
        """A plain stand-in on the default topics."""
        options |= {"row": name, "namespace": namespace or f"/{name}"}
        return self._stand_in(options, label=f"{name}_base", prefix=prefix)

    def bases(self, file, drivers):
        """Stand-ins on the fleet file's own topics. `drivers` names each robot's."""
        return self._stand_in({"fleet": str(file), "drivers": drivers}, label="bases")

    def _stand_in(self, options, **how):
        options = json.dumps(options | {"source": self.source, "rows": self.rows})
        return self.helper("stand_in", self.folder / "world", options, **how)

    def helper(self, module, *arguments, label=None, prefix=()):
        """Run a module of `support`."""
        paths = [str(ROOT / "test"), self.environment.get("PYTHONPATH")]
        path = f"PYTHONPATH={os.pathsep.join(filter(None, paths))}"
        argv = ["env", path, sys.executable, "-m", f"support.{module}", *arguments]
        return self.spawn(label or module, argv, prefix)

    def transforms(self, *wanted):
        """What a listener finds for each (topic, outer frame, inner frame): x, y and yaw."""
        child = self.helper("tf_listener", self.folder / "tf.json", json.dumps(wanted))
        assert child.wait(150) == 0, self.log("tf_listener")
        return json.loads((self.folder / "tf.json").read_text())

    def robot(self, file, name, *more, label=None, prefix=()):
        return self.spawn(label or name, command("robot", file, name, *more), prefix)

    def under_ros2(self, label, argv):
        """Returns a parent that, like `ros2 run`, passes no signal on."""
        script = self.folder / "ros2"
        script.write_text("import subprocess, sys\nsubprocess.run(sys.argv[1:])")
        return self.spawn(label, [sys.executable, script, *argv])

    def node(self, executable, namespace, *more):
        argv = [sys.executable, "-m", "swarm_pso.nodes.executables", executable, "--ros-args"]
        return self.spawn(executable, [*argv, "-r", f"__ns:={namespace}", *more])

    def run(self, *argv, prefix=()):
        return subprocess.run(
            [*prefix, *command(*argv)],
            env=self.environment,
            capture_output=True,
            text=True,
            timeout=300,
        )

    def driven(self, name):
        wait_for(lambda: self[name]["effort"] > 0, f"{name} to be driven")

    def halted(self, name, zeros=3):
        """Wait for zero on the base's topic, and check that only zeros follow."""
        base = self[name]
        wait_for(lambda: base["effort"] == 0, f"zero for {name}")
        base["top_effort"], count = 0, base["commands"]
        wait_for(lambda: base["commands"] >= count + zeros, f"more commands for {name}")
        assert base["top_effort"] == 0


class Rig(Yard):
    """A yard with a node in this process, to listen and to publish. It can join a `domain`."""

    def __init__(self, folder, bodies, domain=None, **options):
        super().__init__(folder, bodies, **options)
        self.environment |= variables_of(domain) if domain else self.enter_context(private_domain())
        context = rclpy.Context()
        context.init(args=[], domain_id=int(self.environment["ROS_DOMAIN_ID"]))
        self.probe = rclpy.create_node("probe", context=context, start_parameter_services=False)
        executor, ended = SingleThreadedExecutor(context=context), threading.Event()
        executor.add_node(self.probe)

        def spin():
            while not ended.is_set():
                executor.spin_once(timeout_sec=0.1)

        thread = threading.Thread(target=spin, daemon=True)
        thread.start()
        for step in (context.shutdown, self.probe.destroy_node, thread.join, ended.set):
            self.callback(step)
        self.callback(launcher.stop, self.children)

    def collect(self, kind, topic, qos=None):
        heard = []
        self.probe.create_subscription(kind, topic, heard.append, qos or messages.best_effort(50))
        return heard

    def publisher(self, kind, topic, listeners=1):
        publisher = self.probe.create_publisher(kind, topic, messages.RELIABLE)
        wait_for(lambda: publisher.get_subscription_count() >= listeners, f"listeners on {topic}")
        return publisher


class Desk:
    """An operator in this process, which costs less than a command for each order."""

    def __init__(self, rig, file):
        self.fleet, self.statuses = load_fleet(file).fleet, {}
        self.orders = rig.probe.create_publisher(String, self.fleet.shared(ORDERS), 10)
        qos = messages.best_effort(20)
        rig.probe.create_subscription(String, self.fleet.shared(STATUS), self._on_status, qos)

    def _on_status(self, message):
        status = read_status(message.data)
        self.statuses[status.robot] = status

    def status(self, name, condition=lambda status: True):
        """The next status that meets the condition."""
        old = self.statuses.get(name)

        def met():
            status = self.statuses.get(name)
            return status is not old and condition(status) and status

        try:
            return wait_for(met, f"{name}'s status")
        except AssertionError as error:
            raise AssertionError(f"{error}; the last was {self.statuses.get(name)}") from None

    def held(self, name, check):
        return self.status(name, lambda status: check in status.problems).problems[check]

    def ready(self, name):
        return self.status(name, lambda status: not status.problems)

    def say(self, text):
        self.orders.publish(String(data=text))

    def mark(self, name):
        roster = Roster(self.fleet)
        roster.add(self.status(name), 0.0)
        order = roster.mark_order([name])
        self.status(name, lambda s: self.say(order.model_dump_json()) or s.marked == order.id)

    def order(self, do, name):
        order = Order(do=do, id=new_id(), tickets={name: self.status(name).task_ticket})
        self.status(name, lambda s: self.say(order.model_dump_json()) or order.id in s.taken)

    def start(self, *names, wait=True):
        """Returns the order. With `wait`, it is given once nothing holds them."""
        roster = Roster(self.fleet)
        for name in names:
            roster.add(self.ready(name) if wait else self.status(name), 0.0)
        order = roster.start_order(names).model_dump_json()
        for name in names:
            self.status(name, lambda status: self.say(order) or status.armed)
        return order
