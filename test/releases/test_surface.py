"""Whatever release 0.1.0 offered is still offered."""

import json
import pkgutil

import pytest
from releases import probes

from swarm_pso import load_scenario
from swarm_pso.scenario.fleet import PoseInput
from swarm_pso.wire.inputs.base import FixInput, input_kinds

# Keys that are translated while a scenario loads need not be fields of its model.
TRANSLATED = {"stop_when_converged": ("true", "false")}


def test_every_name_flag_and_key_remains(release):
    today = probes.surface()
    for key, values in TRANSLATED.items():
        one, other = (load_scenario("course", [f"{key}={value}"]) for value in values)
        assert one != other
        today["scenario keys"].append(key)
    today["fleet keys"] += [f"robots.pose.type={kind}" for kind in input_kinds(FixInput)]
    today["fleet keys"].append(f"robots.pose.type={PoseInput().type}")
    pinned = json.loads((release / "surface.json").read_text())
    assert {kind: set(names) - set(today[kind]) for kind, names in pinned.items()} == {
        kind: set() for kind in pinned
    }


def test_old_calls_fit_todays_signatures(release):
    today = probes.signatures()
    for name, old in json.loads((release / "signatures.json").read_text()).items():
        # A parameter that was required may gain a default: every old call gives it.
        required = {each[0] for each in old if each[2] is None}
        now = [[*each[:2], None] if each[0] in required else each for each in today[name]]
        by_place = [each for each in old if each[1] != "KEYWORD_ONLY"]
        assert now[: len(by_place)] == by_place, name
        assert all(each in now for each in old), name
        added = [each for each in now if each not in old]
        assert all(default is not None for _, _, default in added), name


@pytest.mark.parametrize("target", probes.console_scripts().values())
def test_each_console_script_names_a_function(target):
    assert callable(pkgutil.resolve_name(target))
