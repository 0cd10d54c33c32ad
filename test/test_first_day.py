"""The wheel, installed away from the checkout, and the tutorial's own commands."""

import json
import os
import re
import shutil
import site
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT

pytestmark = [pytest.mark.system, pytest.mark.ros]


def run(*argv, **options):
    done = subprocess.run(argv, capture_output=True, text=True, timeout=600, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def trials(folder):
    return json.loads((folder / "summary.json").read_text())["trials"]


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The environment for a prefix that holds the wheel. Its libraries are this one's."""
    work = tmp_path_factory.mktemp("wheel")
    left_out = shutil.ignore_patterns(".*", "*.egg-info", "build", "install", "runs", "test")
    shutil.copytree(ROOT, work / "source", ignore=left_out)
    pip = sys.executable, "-m", "pip"
    run(*pip, "wheel", "--no-deps", "--wheel-dir", work, work / "source")
    shutil.rmtree(work / "source")
    prefix = work / "prefix"
    run(*pip, "install", "--no-deps", "--ignore-installed", "--prefix", prefix, *work.glob("*.whl"))
    (packages,) = (each for each in site.getsitepackages([prefix]) if Path(each).is_dir())
    path = f"{prefix / 'bin'}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PYTHONPATH": packages, "PATH": path}
    where = "import swarm_pso.resources as r; print(r.share_folder())"
    assert run(sys.executable, "-c", where, cwd=work, env=environment).startswith(str(prefix))
    return environment


@pytest.mark.gazebo
def test_the_wheel_runs_gazebo(installed, tmp_path):
    changes = "robots.count=2", "duration=4"
    argv = "swarm-pso", "launch", "demo", "--backend", "gazebo", "--out", "run", "--set", *changes
    run(*argv, cwd=tmp_path, env=installed)
    assert trials(tmp_path / "run")[0]["distance_travelled"] > 2


def test_the_wheel_runs_the_tutorial(installed, tmp_path):
    blocks = re.findall(r"```sh\n(.*?)```", (ROOT / "docs/tutorial.md").read_text(), re.DOTALL)
    printed = run("bash", "-ec", "".join(blocks), cwd=tmp_path, env=installed)
    results = trials(tmp_path / "runs/room") + trials(tmp_path / "runs/nodes")
    assert [(each["arrived"], each["collisions"]) for each in results] == [(True, 0)] * 11
    assert (tmp_path / "runs/methods/table.md").is_file()
    assert "rover, at most 0.3 m/s" in printed and "/bob/cmd_vel" in printed
    assert "The rehearsal is ready" in printed and "bob: no contact" in printed
