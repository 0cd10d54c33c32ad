"""DataFrames, for which pandas is imported on first use."""

from typing import TYPE_CHECKING, Any

from swarm_pso.extras import naming_the_extra

if TYPE_CHECKING:
    from pandas import DataFrame


def data_frame(data: Any = None, columns: list[str] | None = None) -> "DataFrame":
    """A figure that no trial has is NaN, as it is where only some lack it."""
    with naming_the_extra():
        import pandas

    frame = pandas.DataFrame(data, columns=columns)
    return frame.astype({name: float for name in frame if frame[name].isna().all()})
