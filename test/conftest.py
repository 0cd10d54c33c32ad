import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import HealthCheck, settings
from support import missing

from swarm_pso.compiled.kernels import load_kernels
from swarm_pso.control import plugins
from swarm_pso.nodes.launch.isolation import private_domain

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True, scope="session")
def _dds_stays_on_loopback():
    with private_domain() as variables, pytest.MonkeyPatch.context() as patch:
        for name, value in variables.items():
            patch.setenv(name, value)
        yield


@pytest.fixture
def forget_methods(monkeypatch):
    """The methods that a test defines are gone after it."""
    for stage, classes in plugins._CLASSES.items():
        plugins.method_names(stage)
        monkeypatch.setitem(plugins._CLASSES, stage, dict(classes))


def pytest_runtest_setup(item):
    if item.get_closest_marker("ros"):  # or the first node to start would compile, and be late
        plugins.method_names("guidance")
        load_kernels()
    if item.get_closest_marker("gazebo"):
        from swarm_pso.gazebo.install import find_gazebo

        if find_gazebo() is None:
            missing("Gazebo Classic is not installed (`make gazebo` sets it up)")
