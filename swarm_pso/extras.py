"""The libraries that a robot does without, and how to get each."""

from collections.abc import Iterator
from contextlib import contextmanager

from swarm_pso.errors import UserError

_EXTRAS = {
    "rclpy": "ros",
    "aiohttp": "workstation",
    "matplotlib": "workstation",
    "rosbags": "workstation",
    "dask": "workstation",
    "distributed": "workstation",
    "xacro": "workstation",
    "pandas": "notebook",
    "gymnasium": "learning",
    "pettingzoo": "learning",
}


@contextmanager
def naming_the_extra() -> Iterator[None]:
    """In the block, a missing optional library is a `UserError` that says what to install."""
    try:
        yield
    except ModuleNotFoundError as error:
        library = str(error.name).split(".")[0]
        if not (extra := _EXTRAS.get(library)):
            raise
        remedy = "Source your ROS 2 installation, or install" if extra == "ros" else "Install"
        raise UserError(
            f"this needs {library}. {remedy} the '{extra}' extra: "
            f"`pip install '.[{extra}]'` in the swarm_pso checkout."
        ) from None
