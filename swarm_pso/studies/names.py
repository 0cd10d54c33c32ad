"""How a sweep file's names, lists and sections are read."""

import json
from typing import Annotated, Any

from pydantic import BeforeValidator, Field


def label(value: Any) -> str:
    """A grid value or a name as it stands in tables. YAML may have read a name as a number."""
    if isinstance(value, float):
        return f"{value:.12g}"
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=repr)


def mapping(value: Any) -> Any:
    """A section with every line commented out is empty."""
    if isinstance(value, dict):
        return {label(key): item for key, item in value.items()}
    return {} if value is None else value


def _listed(value: Any) -> Any:
    """One item needs no brackets."""
    if isinstance(value, list | tuple):
        return value
    return () if value is None else [value]


Listed, Mapped = BeforeValidator(_listed), BeforeValidator(mapping)
Name = Annotated[str, BeforeValidator(label), Field(min_length=1, max_length=200)]
Names = Annotated[tuple[Name, ...], Listed, Field(max_length=100)]
