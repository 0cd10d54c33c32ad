"""A line on each method, for `swarm-pso list`."""

import inspect

from swarm_pso.control.plugins import method_class, method_names
from swarm_pso.scenario.plugins import is_plugin

RECOMMENDED, PUBLISHED, BASELINES = "recommended (ours)", "as in the papers", "baselines"
YOURS = "your own"

_LINES = {
    RECOMMENDED: {
        "fusion": "Track a sound from all the swarm's bearings; ring or escort it",
        "gradient": "Climb the slope of a smooth scalar, or of a range to the source",
        "multilateration": "Locate the source from ranges to it, and ring it",
        "survey": "Estimate the source from a noisy scalar, such as a radio's strength",
        "upwind": "Follow a plume to its leak, with a wind vane",
        "pursuit": "Follow the goal at speed, through gaps, and by a map where need be",
    },
    PUBLISHED: {
        "pso": "Personal and global bests of a scalar (thesis, chapters 3-5)",
        "a_pso": "PSO on a sound's level (thesis, 7.1)",
        "x_pso": "PSO on two hydrophones' correlation peak (thesis, 7.2.1)",
        "b_pso": "Bests where two robots' bearings cross (thesis, 7.2.2)",
        "xb_pso": "The same, vetted by the correlation peaks (thesis, 7.2.3)",
        "triangulation": "Bests where the slopes of a scalar point (thesis, 8.1)",
        "waypoint_pso": "Each PSO iteration is a drive to a waypoint (Zou et al.)",
        "behaviours": "Seek a peak, a trough or a contour; gather or disperse (Metzger)",
        "slo": "PSO with no GPS, from ranges between robots (the SLO thesis)",
        "rpso": "Robotic PSO, with unbounded pulls (thesis, 4.2)",
        "adapted": "Adapted RPSO, with bounded pulls and constant gains (thesis, 4.5)",
        "dvc": "Adapted RPSO that slows for the nearest gaps (thesis, 4.2.2)",
        "dvc_unicycle": "DVC for differential drives and boats (thesis, chapter 5)",
    },
    BASELINES: {
        "sweep": "Sweep the geofence blindly, then gather at the best reading",
        "direct": "Guidance's own velocity, with no steering round obstacles",
    },
}


def catalogue(stage: str) -> dict[str, dict[str, str]]:
    """By group and then by name. A user's own method is described by its docstring's first line."""
    classes = {name: method_class(stage, name) for name in method_names(stage)}
    ours = {name for name, method in classes.items() if not is_plugin(method)}
    groups = {
        group: {name: line for name, line in lines.items() if name in ours}
        for group, lines in _LINES.items()
    }
    groups[YOURS] = {
        name: inspect.cleandoc(method.__doc__ or "").partition("\n")[0]
        for name, method in classes.items()
        if name not in ours
    }
    return {group: lines for group, lines in groups.items() if lines}
