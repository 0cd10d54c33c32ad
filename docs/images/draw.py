"""Draws the README's first two pictures, each from the first trial of a shipped scenario."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Polygon

from swarm_pso import simulate, summarise

BOAT, SOURCE, WALL, FIND = "#1769aa", "#c92a2a", "#56616c", "#087f5b"


def escort(axes: Axes) -> None:
    """North is to the right, so that the picture is wide."""
    trial = simulate("marine_escort")[0]
    boats, source = -1j * trial.position, -1j * trial.source
    axes.plot(boats.real, boats.imag, color=BOAT, linewidth=0.6, alpha=0.35)
    axes.plot(source.real, source.imag, color=SOURCE, linewidth=1.5)
    for seconds in (0, 150, 300, 480):
        step = np.abs(trial.time - seconds).argmin()
        axes.plot(boats[step].real, boats[step].imag, "o", color=BOAT, markersize=6)
        axes.plot(source[step].real, source[step].imag, "*", color=SOURCE, markersize=14)
        label = source[step] + 10 + 10j
        axes.text(label.real, label.imag, f"{seconds} s", color=SOURCE)
    scale_bar(axes, 250 - 165j, 100)


def office(axes: Axes) -> None:
    """With the find that the swarm declared."""
    trial = simulate("office")[0]
    for wall in trial.scenario.world.obstacles:
        axes.add_patch(Polygon(wall.polygon, color=WALL))
    for robot, path in enumerate(trial.position.T):
        radius, colour = trial.scenario.robots.platform.radius, f"C{robot + (robot > 2)}"
        axes.plot(path.real, path.imag, color=colour, linewidth=1.2)
        axes.plot(path[0].real, path[0].imag, "o", color=colour, fillstyle="none")
        axes.add_patch(Circle((path[-1].real, path[-1].imag), radius, color=colour, zorder=3))
    found = summarise(trial.scenario, trial)["found"]
    axes.add_patch(Circle((found["x"], found["y"]), found["radius"], fill=False, color=FIND, lw=2))
    axes.plot(*trial.scenario.source.position, "*", color=SOURCE, mec="w", markersize=16, zorder=4)
    scale_bar(axes, 19 + 1j, 4)


def scale_bar(axes: Axes, start: complex, metres: float) -> None:
    """In place of the axes."""
    axes.plot([start.real, start.real + metres], [start.imag] * 2, color="k")
    middle = start.real + metres / 2, start.imag
    axes.annotate(f"{metres} m", middle, (0, 4), textcoords="offset points", ha="center")
    axes.set(aspect=1)
    axes.axis("off")


if __name__ == "__main__":
    for draw in (escort, office):
        figure = Figure((6.4, 4), layout="constrained")
        draw(figure.add_subplot())
        figure.savefig(Path(__file__).with_name(f"{draw.__name__}.png"), dpi=110)
