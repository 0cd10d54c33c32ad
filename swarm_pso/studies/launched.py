"""One trial of a sweep on the ROS nodes: a run of `swarm-pso launch`, read back from its bag."""

import ctypes
import json
import signal
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from swarm_pso.errors import RunError, UserError
from swarm_pso.scenario.model import Scenario
from swarm_pso.sim.trial import Trial

_PR_SET_PDEATHSIG = 1


def launch_trial(scenario: Scenario, backend: str, seed: int, notes: list[str]) -> Trial:
    """`backend` is one of `launch`'s. What its report would warn of is added to `notes`."""
    from swarm_pso.analysis.recording.reading import Hints, read_recording

    with tempfile.TemporaryDirectory(prefix="swarm-pso-") as temporary:
        file, out = Path(temporary, "scenario.yaml"), Path(temporary, "run")
        file.write_text(json.dumps(scenario.model_dump(mode="json"), ensure_ascii=False), "utf-8")
        options = ["--backend", backend, "--seed", str(seed), "--out", str(out)]
        done = subprocess.run(
            [sys.executable, "-m", "swarm_pso", "launch", str(file), *options],
            capture_output=True,
            text=True,
            check=False,
            # A killed sweep must not leave a swarm running.
            preexec_fn=partial(ctypes.CDLL(None).prctl, _PR_SET_PDEATHSIG, signal.SIGTERM),
        )
        cause = done.stderr.rpartition("error: ")[2].strip()
        if done.returncode == 2:
            raise UserError(cause)
        if done.returncode:
            raise RunError(
                f"the launch with seed {seed} failed: {cause} Finished trials are kept, so the "
                "same command resumes. To keep the logs, run that point with `swarm-pso launch`."
            )
        recording = read_recording([out / "bag"], Hints())
    notes += recording.run.notes
    return recording.trials[0].trial
