"""The page: one file, which loads nothing."""

import base64
import hashlib
from importlib.resources import files
from string import Template
from typing import Any

from pydantic_core import to_json

_SCRIPTS = ("link.js", "live_map.js", "gestures.js", "panel.js", "console.js")


def render_page(setup: dict[str, Any]) -> tuple[str, str]:
    """The HTML, and a content security policy that lets only its own script and style run."""
    script = _asset("map.js", "swarm_pso.analysis.report") + "".join(map(_asset, _SCRIPTS))
    style = _asset("style.css")
    data = to_json(setup).decode().replace("<", "\\u003c")  # no name can end the script element
    policy = (
        f"default-src 'none'; script-src {_digest(script)}; style-src {_digest(style)}; "
        "img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
        "require-trusted-types-for 'script'"
    )
    return Template(_asset("page.html")).substitute(script=script, style=style, setup=data), policy


def _asset(name: str, package: str = __name__) -> str:
    return files(package).joinpath(name).read_text(encoding="utf-8")


def _digest(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"
