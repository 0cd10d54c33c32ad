"""`swarm-pso rehearse` as a user runs it, with an ear on what truly happens."""

import json
import re
import signal
import subprocess
from contextlib import ExitStack

from std_msgs.msg import String

from support import command, wait_for
from support.rig import Rig
from swarm_pso.loading.fleets import load_fleet
from swarm_pso.nodes.launch import launcher
from swarm_pso.wire.run_info import REHEARSAL


class Rehearsal(ExitStack):
    """Ready once made. `rig` is on its domain, for a `Desk`; `environment` adds variables."""

    def __init__(self, folder, file, *options, environment=None):
        super().__init__()
        self.out, self._output = folder / "rehearsal", folder / "rehearsal.txt"
        with self._output.open("w") as output:
            argv = command("rehearse", file, "--out", self.out, *options)
            variables = (f"{name}={value}" for name, value in (environment or {}).items())
            self.process = subprocess.Popen(
                ["setpriv", "--pdeathsig", "TERM", "env", *variables, *argv],
                stdin=subprocess.PIPE,
                stdout=output,
                stderr=output,
                text=True,
            )
        self.callback(self.process.stdin.close)
        self.callback(launcher.stop, [self.process])
        try:
            domain = int(self.said(r"is ready, on ROS_DOMAIN_ID=(\d+)")[1])
        except AssertionError:
            self.close()
            raise
        self.rig = self.enter_context(Rig(folder, {}, domain=domain))
        self.rig.environment |= environment or {}
        self._truths = self.rig.collect(String, load_fleet(file).fleet.shared(REHEARSAL))

    @property
    def output(self):
        return self._output.read_text()

    def said(self, pattern, timeout=180):
        """Wait for it to print this."""

        def match():
            has_ended = self.process.poll() is not None
            found = re.search(pattern, self.output)
            assert found or not has_ended, self.output
            return found

        return wait_for(match, pattern, timeout)

    def type(self, line):
        print(line, file=self.process.stdin, flush=True)

    def truth(self, condition=lambda truth: True, timeout=120):
        """The next that meets the condition. docs/rehearsal.md gives the keys."""
        self._truths.clear()

        def met():
            truth = self._truths and json.loads(self._truths[-1].data)
            return truth and condition(truth) and truth

        return wait_for(met, "the truth", timeout)

    def base(self, name, condition=lambda base: True, timeout=120):
        """One robot's part of it."""
        return self.truth(lambda truth: condition(truth["robots"][name]), timeout)["robots"][name]

    def joined(self, *argv):
        """The command line of `swarm-pso ARGV` in a second terminal."""
        return [self.out / "join", *command(*argv)]

    def end(self):
        """Ctrl-C. Returns the exit status."""
        self.process.send_signal(signal.SIGINT)
        return self.process.wait(60)
