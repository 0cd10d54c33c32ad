"""Where a stop must go. This imports little, since every import delays the stop."""

import re
from contextlib import suppress
from pathlib import Path

from swarm_pso.errors import UserError
from swarm_pso.resources import shipped
from swarm_pso.scenario.text import read_text
from swarm_pso.scenario.yaml_input import MAX_BYTES, parse_yaml

ORDERS = "fleet_orders"
REPEAT = 0.05  # seconds between copies of an order


def namespace_in(name: str | Path) -> str | None:
    """A fleet file's namespace, even if it is too broken to load. None if there is no file."""
    given = Path(name).expanduser()
    path = given if given.is_file() else shipped("fleets").get(str(name))
    if path is None:
        return None
    text = read_text(path, max_bytes=MAX_BYTES)
    with suppress(UserError, AttributeError):  # if it is no YAML, look for the line
        text = f"namespace: {parse_yaml(text, str(name)).get('namespace') or ''}"
    found = re.search(r"""^namespace: *['"]?/?([A-Za-z]\w*(/[A-Za-z]\w*)*)""", text, re.M | re.A)
    return f"/{found[1][:120].rstrip('/')}" if found else "/"
