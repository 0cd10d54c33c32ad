"""YAML as people write it, within stated limits, and `--set` overrides."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from swarm_pso.errors import UserError
from swarm_pso.scenario.text import read_text

MAX_BYTES = 2**21
MAX_DEPTH = 16
MAX_VALUES = 250_000

Overrides = Mapping[str, Any] | Iterable[str]
"""Values by dotted key, or `KEY=VALUE` texts."""

# Two keys for one setting. To set either drops the other.
_REPLACES = {"stop_when": "stop_when_converged", "stop_when_converged": "stop_when"}
_NUMBER_TAGS = ("tag:yaml.org,2002:int", "tag:yaml.org,2002:float")
_Base: Any = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


class _Loader(_Base):
    """YAML 1.2's numbers: `1e-3` is one, `010` is ten, and `1:30` and dates are text."""

    yaml_implicit_resolvers = {  # noqa: RUF012
        first: [
            rule for rule in rules if rule[0] not in _NUMBER_TAGS and "timestamp" not in rule[0]
        ]
        for first, rules in _Base.yaml_implicit_resolvers.items()
    }

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> Any:
        keys = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode):
                if key.value in keys:
                    raise yaml.MarkedYAMLError(
                        problem=f"the key '{key.value}' is given twice", problem_mark=key.start_mark
                    )
                keys.add(key.value)
        return super().construct_mapping(node, deep)


_Loader.add_implicit_resolver(_NUMBER_TAGS[0], re.compile(r"[-+]?\d{1,30}$"), list("-+0123456789"))
_Loader.add_implicit_resolver(
    _NUMBER_TAGS[1],
    re.compile(r"([-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|[-+]?\.(inf|Inf|INF)|\.(nan|NaN|NAN))$"),
    list("-+.0123456789"),
)
_Loader.add_constructor(_NUMBER_TAGS[0], lambda _, node: int(node.value))


def parse_yaml(text: str, origin: str) -> Any:
    """Plain data from YAML text. `origin` names the text in errors."""
    try:
        _check_size(text, origin)
        return _unshared(yaml.load(text, _Loader))
    except UserError:
        raise
    except yaml.MarkedYAMLError as error:
        if "nesting depth" in str(error.problem):  # libyaml's scanner reads ahead of our count
            raise _too_deep(origin) from None
        line = error.problem_mark.line if error.problem_mark else 0
        there, remedy = "".join(text.split("\n")[line : line + 1]), "Fix the YAML there."
        if "\t" in there:
            remedy = "Indent with spaces, not tabs."
        elif there.lstrip().startswith("```"):
            remedy = "Remove the ``` lines, which are Markdown."
        raise UserError(f"{origin}, line {line + 1}: {error.problem}. {remedy}") from None
    except (yaml.YAMLError, ValueError) as error:
        cause = str(error).splitlines()[0]
        raise UserError(f"{origin}: {cause}. Save it as plain YAML.") from None


def read_mapping(path: Path) -> dict[str, Any]:
    """A YAML file that holds `key: value` lines."""
    data = parse_yaml(read_text(path, max_bytes=MAX_BYTES), str(path))
    if not isinstance(data, dict):
        found = "is empty" if data is None else "holds no keys"
        raise UserError(f"{path} {found}. Write `key: value` lines, as in the shipped examples.")
    return data


def plain(value: Any, origin: str, depth: int = 0) -> Any:
    """A copy of Python data as YAML would give it: lists for tuples and arrays, text for paths."""
    if depth > MAX_DEPTH:
        raise _too_deep(origin)
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: plain(item, origin, depth + 1) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [plain(item, origin, depth + 1) for item in value]
    return str(value) if isinstance(value, Path) else value


def assignments(overrides: Overrides) -> list[tuple[str, Any]]:
    """The keys and values of a mapping, or of `KEY=VALUE` texts, in order."""
    if isinstance(overrides, Mapping):
        if all(isinstance(key, str) and key for key in overrides):
            return list(plain(overrides, "overrides").items())
    elif isinstance(overrides, Iterable | None):
        texts = [overrides] if isinstance(overrides, str) else list(overrides or ())
        if all(isinstance(text, str) for text in texts):
            return [_assignment(text) for text in texts]
    raise UserError(f"write overrides such as {{'robots.count': 10}}, not {overrides!r:.60}.")


def _assignment(text: str) -> tuple[str, Any]:
    key, equals, value = text.partition("=")
    if not equals or not key.strip():
        raise UserError(f"--set {text}: write KEY=VALUE, such as robots.count=10.")
    return key.strip(), parse_yaml(value, f"--set {key}")


def apply_overrides(data: dict[str, Any], overrides: Overrides) -> None:
    """Apply them in place. A key is dotted, and a number in it indexes a list."""
    for key, value in assignments(overrides):
        set_key(data, key, value)


def set_key(data: dict[str, Any], key: str, value: Any) -> None:
    """Set a dotted key, making the sections on the way."""
    parts = key.split(".")
    if len(parts) > MAX_DEPTH:
        raise UserError(f"--set: a key has more than {MAX_DEPTH} parts. Check its spelling.")
    if key in _REPLACES:
        data.pop(_REPLACES[key], None)
    section: Any = data
    for depth, part in enumerate(parts, start=1):
        slot: Any = part
        if isinstance(section, list):
            if not part.isdecimal() or int(part) >= len(section):
                raise UserError(f"--set {key}: '{part}' must be an index below {len(section)}.")
            slot = int(part)
        child = section[slot] if isinstance(section, list) else section.get(slot)
        if depth == len(parts):
            section[slot] = value
        elif isinstance(child, str):
            # `platform: usv` is short for `platform: {base: usv}`.
            section[slot] = {"base": child}
        elif isinstance(child, bool):
            section[slot] = {"enabled": child}
        elif not isinstance(child, dict | list):
            section[slot] = {}
        section = section[slot]


def merged(defaults: Any, changes: Any) -> Any:
    """`changes` laid over `defaults`, section by section."""
    if not isinstance(defaults, dict) or not isinstance(changes, dict | None):
        return changes
    return defaults | {
        key: merged(defaults.get(key), value) for key, value in (changes or {}).items()
    }


def _unshared(value: Any) -> Any:
    """A copy in which aliases are separate values, so that an override changes only one."""
    if isinstance(value, dict):
        return {key: _unshared(item) for key, item in value.items()}
    return [_unshared(item) for item in value] if isinstance(value, list) else value


def _too_deep(origin: str) -> UserError:
    return UserError(f"{origin} nests past the limit of {MAX_DEPTH} levels. Flatten it.")


def _check_size(text: str, origin: str) -> None:
    """Measure depth and size with aliases expanded, before anything is built."""
    anchors: dict[str, tuple[int, int]] = {}  # name: (values, levels)
    opened: list[tuple[str | None, int]] = []
    deepest = [0]
    values = 0
    for event in yaml.parse(text, _Loader):
        if isinstance(event, yaml.CollectionStartEvent):
            opened.append((event.anchor, values))
            deepest.append(len(opened))
            anchors[event.anchor or ""] = (MAX_VALUES, 0)  # an alias inside it never ends
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, before = opened.pop()
            depth = deepest.pop()
            deepest[-1] = max(deepest[-1], depth)
            anchors[anchor or ""] = (values - before, depth - len(opened))
        elif isinstance(event, yaml.AliasEvent):
            size, levels = anchors.get(event.anchor or "", (0, 0))
            values += size
            deepest[-1] = max(deepest[-1], len(opened) + levels)
        values += 1
        if deepest[-1] > MAX_DEPTH:
            raise _too_deep(origin)
        if values > MAX_VALUES:
            raise UserError(f"{origin} is over the limit of {MAX_VALUES:,} values. Shorten it.")
