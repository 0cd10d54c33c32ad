"""Orders over a bad link, and how robots carry them out. It needs no ROS."""

import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from benchmarks.figure import Figure

SEEDS = range(100, 104)
FAULTS = ("pending", "falsely confirmed", "out of turn", "armed by no start")


def measure() -> Iterator[Figure]:
    sys.path.insert(0, str(Path(__file__).parents[1] / "test"))
    with tempfile.TemporaryDirectory() as name:
        yield from _delivery(Path(name))
        yield from _driving(Path(name))


def _delivery(folder: Path) -> Iterator[Figure]:
    from support.orders import storm
    from support.real_swarm import Network

    for case, delay, upsets in (("one at a time", 0.5, False), ("storm", 1.5, True)):
        links = (Network(seed, loss=0.3, delay=delay, twice=0.2) for seed in SEEDS)
        tally = sum((storm(folder, link, 100, upsets=upsets) for link in links), Counter[str]())
        for state in ("confirmed", "unconfirmed"):
            yield Figure(f"{case}: {state}", tally[state], "receipts")
        for fault in FAULTS:
            yield Figure(f"{case}: {fault}", tally[fault], at_most=0)


def _driving(folder: Path) -> Iterator[Figure]:
    from support.orders import boat_in_a_current, ring_of_four, there_and_back
    from support.real_swarm import least_gap

    for order, seeds in (("hold", SEEDS), ("stop", SEEDS[:1])):
        runs = [boat_in_a_current(folder, order, 120, seed, noise=0.1) for seed in seeds]
        yield Figure(f"{order}: a boat's way in the first 10 s", max(run[0] for run in runs), "m")
        yield Figure(f"{order}: and in the next 120 s", max(run[1] for run in runs), "m")
    for platform, scale in (("summit_xl_steel", 1), ("summit_xl", 1), ("usv", 4)):
        current = {"world": {"current": [0, 0.3]}} if platform == "usv" else {}
        swarm, there, back = there_and_back(
            folder, 3, SEEDS[0], scale, defaults={"platform": platform}, scenario=current
        )
        yield Figure(f"{platform}: the farthest of three from their point", there.max(), "m")
        yield Figure(f"{platform}: the farthest from its home", back.max(), "m")
        yield Figure(f"{platform}: the least gap between two", least_gap(swarm), "m", at_least=0)
        yield Figure(f"{platform}: collisions", swarm.bodies.collided.sum(), at_most=0)
    before, after, _ = ring_of_four(folder, "home")
    yield Figure("the gap in a ring of four when one leaves", before, "degrees")
    yield Figure("the widest 20 s later", after, "degrees", at_most=130)
