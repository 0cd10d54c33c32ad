"""`fusion` among thrusters, ships, echoes and wind, and after pingers, whales and deep sources."""

from collections.abc import Iterator

import numpy as np

from benchmarks.figure import Figure
from swarm_pso.analysis.metrics import figures_of
from swarm_pso.loading.scenarios import load_scenario
from swarm_pso.sim.batch import Batch, simulate
from swarm_pso.wire.clouds import pack_report

TRIALS, SEED = 20, 1
STRAIGHT_RUN = 133.0  # seconds from 316 m to 50 m at top speed
STANDOFF = 50.0
THRUSTERS = ["source.thruster_db=100"]
WHALE = ["source.level_db=140", "source.pulse={duration: 2, interval: [20, 60]}"]
WIND = ["source.wind_share=1"]
PINGER = [
    *("source.frequency=37500", "source.q=8", "source.sample_rate=96000", "source.sound=tone"),
    *("source.level_db=127", "source.pulse={duration: 0.01, interval: 1}"),
]
TOGETHER = [
    "source.echoes={water_depth: 20, depth: 2, surface: -1, bottom: sand, images: 26}",
    *("source.depth=10", "source.thruster_db=90", *WIND),
    *("robots.latency.reading=0.1", "world.current=[0, 0.3]"),
]


def ship(distance: float) -> list[str]:
    """One of 140 dB at 5 m/s, which passes the start this far off after 100 s, on any side."""
    path = f"position: [-500, {distance}], velocity: [5, 0]"
    return [f"source.others=[{{{path}, random_direction: true}}]"]


SEARCHES = {
    "clean": ([], 1.15),
    "thrusters at 100 dB": (THRUSTERS, 1.4),
    "a ship 0.5 km off": (ship(500), 1.4),
    "a ship 1.5 km off": (ship(1500), 1.4),
    "a whale": (WHALE, 1.4),
    "thrusters, shallows, wind, latency and current": (TOGETHER, 1.6),
    "a pinger": (PINGER, 1.4),
    "a 64 kbit/s radio": (["controller.timestep=4", "comms.pose_period=4"], None),
}
ESCORTS = {
    "200 ms of latency": ["robots.latency.reading=0.2"],
    "thrusters at 100 dB": THRUSTERS,
    "a ship 0.5 km off": ship(500),
    "a source 50 m down": ["source.depth=50"],
    "a source 300 m down": ["source.depth=300"],
    "a whale": WHALE,
}


def measure() -> Iterator[Figure]:
    """Searches, escorts, and a sea with no source."""
    for name in SEARCHES:
        yield from search(name)
    for name in ESCORTS:
        yield from escort(name)
    yield from harbour()
    yield from channel()
    yield from no_source()
    yield from radio()


def search(name: str) -> Iterator[Figure]:
    """Ten boats, from 316 m in any direction."""
    keys, most = SEARCHES[name]
    figures, _ = _run("marine_search", ["duration=400", *keys])
    times = np.nan_to_num(figures["time_to_arrive"], nan=np.inf)
    what = f"search, {name}"
    yield Figure(
        f"{what}: median time", np.median(times) / STRAIGHT_RUN, "straight runs", at_most=most
    )
    yield Figure(f"{what}: arrive", figures["arrived"].sum(), f"of {TRIALS}", at_least=TRIALS - 1)
    yield from _estimates(what, figures)


def escort(name: str) -> Iterator[Figure]:
    """The boats start on the ring, facing every way, and the source turns twice."""
    places = 120 - 60j + STANDOFF * np.exp(2j * np.pi * np.arange(10) / 10)
    poses = [
        [round(at.real, 1), round(at.imag, 1), 1.9 * n % 6] for n, at in enumerate(places.tolist())
    ]
    start = [f"robots.start={{center: [120, -60], poses: {poses}}}", "duration=400"]
    figures, distances = _run("marine_escort", [*start, *ESCORTS[name]])
    what = f"escort, {name}"
    if ESCORTS[name] is WHALE:
        yield Figure(f"{what}: nearest boat", distances.min(), "m", at_least=30)
    else:
        on_ring = 100 * (np.abs(distances - STANDOFF) < 10).mean()
        yield Figure(f"{what}: within 10 m of the ring", on_ring, "%", at_least=90)
    yield from _estimates(what, figures)


def harbour() -> Iterator[Figure]:
    """The shipped scenario, which has everything at once."""
    figures, distances = _run("harbour", [])
    yield from _arrivals("harbour", figures)
    yield Figure("harbour: nearest boat", distances.min(), "m")
    yield from _estimates("harbour", figures)


def channel() -> Iterator[Figure]:
    """A quiet source, out of earshot, 600 m along a fenced channel 200 m wide."""
    keys = ["controller.safety.geofence=[[-100, -100], [800, -100], [800, 100], [-100, 100]]"]
    keys += ["source.position=[600, 40]", "source.random_direction=false", "source.level_db=85"]
    figures, _ = _run("marine_search", keys)
    yield from _arrivals("a fenced channel", figures)
    yield from _estimates("a fenced channel", figures)


def no_source() -> Iterator[Figure]:
    """The control: wind noise must give no position."""
    figures, _ = _run("marine_search", ["duration=150", "source.sound=none", *WIND])
    yield Figure(
        "wind alone: reports with a position",
        100 * figures["estimate_share"].mean(),
        "%",
        at_most=1,
    )
    yield Figure("wind alone: reports that hear a source", 100 * figures["heard_share"].mean(), "%")


def radio() -> Iterator[Figure]:
    """What a boat sends, as serialised messages, without the network's own headers."""
    from rclpy.serialization import serialize_message

    from swarm_pso.nodes.common import messages

    batch = Batch(load_scenario("marine_search"), SEED, range(1))
    state, reading = batch.bodies.state, {"value": np.zeros(10)}
    report = batch.agent.report(state, reading, batch.radio.peers(0))
    cloud = pack_report({name: each[:1] for name, each in report.items()}, 0, shares_position=True)
    sizes = [
        len(serialize_message(each))
        for each in (
            messages.cloud_message(cloud, messages.header(1, "map")),
            messages.blank_odometry("map", "robot_0/base_link"),
        )
    ]
    yield Figure("a boat sends", sizes[0] + 5 * sizes[1], "bytes/s")
    yield Figure(
        "ten boats, with both periods at 4 s", 10 * sum(sizes) / 4, "bytes/s", at_most=8000
    )


def _run(name: str, keys: list[str]) -> tuple[dict[str, np.ndarray], np.ndarray]:
    """Each trial's figures, and every boat's true distance from the source at every step."""
    scenario, rows, distances = load_scenario(name, keys), [], []
    for trial in simulate(scenario, trials=TRIALS, seed=SEED):
        rows.append(figures_of(scenario, trial) | {"reports": len(trial.report_time)})
        distances.append(np.abs(trial.position - trial.source[:, None]))
    names = ("time_to_arrive", "arrived", "collisions", "reports", "ellipse_coverage")
    names += ("estimate_share", "heard_share", "estimate_error")
    return {key: np.array([row[key] for row in rows], float) for key in names}, np.vstack(distances)


def _arrivals(what: str, figures: dict[str, np.ndarray]) -> Iterator[Figure]:
    times = np.nan_to_num(figures["time_to_arrive"], nan=np.inf)
    yield Figure(f"{what}: median time", np.median(times), "s")
    yield Figure(f"{what}: arrive", figures["arrived"].sum(), f"of {TRIALS}", at_least=TRIALS - 1)


def _estimates(what: str, figures: dict[str, np.ndarray]) -> Iterator[Figure]:
    given = figures["estimate_share"] * figures["reports"]
    held = 100 * np.nansum(figures["ellipse_coverage"] * given) / max(given.sum(), 1)
    yield Figure(f"{what}: collisions", figures["collisions"].sum(), "", at_most=0)
    yield Figure(
        f"{what}: reports with a position", 100 * given.sum() / figures["reports"].sum(), "%"
    )
    yield Figure(f"{what}: its median error", np.nanmedian(figures["estimate_error"]), "m")
    yield Figure(f"{what}: 95% ellipses that hold it", held, "%", at_least=85, at_most=99)
