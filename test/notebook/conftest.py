import pytest
from matplotlib.figure import Figure


@pytest.fixture
def ax():
    return Figure().add_subplot()


@pytest.fixture
def small():
    """A scenario that takes milliseconds."""
    return {
        "duration": 20,
        "robots": {"count": 3, "platform": "ideal"},
        "source": {"position": [12, 0]},
        "controller": {"motion": "dvc", "safety": False},
    }
