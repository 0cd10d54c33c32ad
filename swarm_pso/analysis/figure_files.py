"""Matplotlib figures as files: a PNG to look at, and a PDF or an SVG to publish."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.figure import Figure

VECTOR_FORMATS = ("pdf", "svg")
# With no date and no random ids, the same results give the same bytes.
_UNDATED = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}
# Publishers refuse Type 3 fonts, which are Matplotlib's default. 42 is TrueType.
_STYLE: Any = {"pdf.fonttype": 42, "svg.hashsalt": "swarm_pso"}


def save_figure(figure: "Figure", path: Path, kind: str, *, dpi: int = 110) -> None:
    """`kind` is "png" or one of `VECTOR_FORMATS`, whatever the path's suffix."""
    from matplotlib import rc_context

    with rc_context(_STYLE):
        figure.savefig(path, format=kind, dpi=dpi, metadata=_UNDATED.get(kind))
