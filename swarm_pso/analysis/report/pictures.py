"""A report as a PNG, PDF or SVG (the map and the plots) or a GIF (the animated map)."""

import textwrap
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from swarm_pso.analysis.figure_files import save_figure
from swarm_pso.analysis.report.charts import COLOURS, Chart, spread
from swarm_pso.analysis.report.map_picture import draw_moment, draw_world
from swarm_pso.analysis.report.scene import Scene

_GIF_FRAMES = 80
_FRAME_MS = 100
_LAST_FRAME_MS = 2000


def save_picture(path: Path, kind: str, outcome: str, scene: Scene, charts: list[Chart]) -> None:
    """`kind` is "png", "pdf", "svg" or "gif". Each map shows the first trial."""
    if kind == "gif":
        _save_gif(path, scene)
        return
    rows = (len(charts) + 2) // 3
    figure = Figure(figsize=(12, 7 + 2.7 * rows), layout="constrained")
    figure.suptitle(textwrap.fill(outcome, 120))
    grid = figure.add_gridspec(1 + rows, 3, height_ratios=[2.8] + [1] * rows)
    draw_map(figure.add_subplot(grid[0, :]), scene)
    for place, chart in enumerate(charts):
        draw_chart(figure.add_subplot(grid[1 + place // 3, place % 3]), chart)
    save_figure(figure, path, kind)


def draw_map(axes: Axes, scene: Scene) -> None:
    """The first trial at its end, with a legend beside it."""
    draw_world(axes, scene)
    draw_moment(axes, scene, len(scene.clips[0].time) - 1)
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=9)


def _save_gif(path: Path, scene: Scene) -> None:
    left, right, bottom, top = scene.clips[0].bounds
    figure = Figure(figsize=(8, 7.3 * (top - bottom) / (right - left) + 0.6), dpi=100)
    canvas, axes = FigureCanvasAgg(figure), figure.add_subplot()
    draw_world(axes, scene)
    figure.tight_layout(pad=0.5)
    canvas.draw()
    world, frames = canvas.copy_from_bbox(figure.bbox), []
    for frame in spread(len(scene.clips[0].time), _GIF_FRAMES):
        canvas.restore_region(world)
        for artist in draw_moment(axes, scene, int(frame)):
            axes.draw_artist(artist)
            artist.remove()
        frames.append(Image.fromarray(np.array(canvas.buffer_rgba())[..., :3]))
    # With one palette and no dithering, a frame stores only the pixels that changed.
    palette = frames[-1].quantize(255, method=Image.Quantize.MAXCOVERAGE)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    delays = [_FRAME_MS] * len(rest) + [_LAST_FRAME_MS]
    first.save(
        path, "GIF", save_all=True, append_images=rest, duration=delays if rest else 0, loop=0
    )


def draw_chart(axes: Axes, chart: Chart) -> None:
    """Its lines and bands over time."""
    for low, high in chart.bands:
        axes.fill_between(chart.time, low, high, color=COLOURS[0], alpha=0.18, linewidth=0)
    for colour, values in chart.lines:
        axes.plot(chart.time, values, color=colour, linewidth=1)
    if chart.mark:
        caption, level = chart.mark
        axes.axhline(level, color="grey", linestyle="--", linewidth=1)
        axes.text(0.01, level, caption, transform=axes.get_yaxis_transform(), va="bottom", size=8)
    axes.set_title(chart.title, fontsize=10)
    axes.set_xlabel("time (s)")
    axes.set_ylabel(chart.unit, parse_math=False)
    axes.grid(alpha=0.25)
