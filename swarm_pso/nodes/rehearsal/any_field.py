"""Writes a number into any message, at a path such as `a.b[2].c`."""

import array
import math
import re
from typing import Any

import numpy as np

from swarm_pso.nodes.common import messages


def put_number(message: Any, path: str, value: float) -> bool:
    """Arrays grow to fit. Returns False for a NaN that a whole number cannot hold."""
    steps = re.findall(r"(\w+)(?:\[(\d+)\])?", path)
    for name, index in steps[:-1]:
        message = _grown(message, name, int(index))[int(index)] if index else getattr(message, name)
    name, index = steps[-1]
    kind = _element(message, name)
    number: Any = float(value)
    if kind not in ("float", "double"):
        if not math.isfinite(value):
            return False
        limits = (0, 1) if kind == "boolean" else _limits(kind)
        number = min(max(round(value), limits[0]), limits[1])
        number = bool(number) if kind == "boolean" else number
    if index:
        _grown(message, name, int(index))[int(index)] = number
    else:
        setattr(message, name, number)
    return True


def _limits(kind: str) -> tuple[int, int]:
    limits = np.iinfo(kind if "int" in kind else "uint8")
    return int(limits.min), int(limits.max)


def _element(message: Any, name: str) -> str:
    """The type of a field, or of what it holds: `sequence<int8, 3>` and `int8[3]` hold `int8`."""
    declared = message.get_fields_and_field_types()[name]
    return str(re.findall(r"[\w/]+", declared.removeprefix("sequence<"))[0])


def _grown(message: Any, name: str, index: int) -> Any:
    items, kind = getattr(message, name), _element(message, name)
    if isinstance(items, list | array.array):
        blank = messages.message_class(kind) if "/" in kind else bool
        items.extend(blank() for _ in range(index + 1 - len(items)))
    return items
