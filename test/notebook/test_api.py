import re
import subprocess
import sys

from support import ROOT

import swarm_pso

WITHOUT_EXTRAS = """
import sys
sys.modules.update(dict.fromkeys(["pandas", "matplotlib", "pettingzoo", "gymnasium", "IPython"]))
from swarm_pso import *
trial = simulate("demo", {"duration": 0.2})[0]
result = run_sweep("demo", {"duration": 0.2}, trials=1)
env = lambda: parallel_env("demo")
for call in (trial.to_frame, trial.plot, result.to_frame, result.plot, env):
    try:
        call()
    except UserError as error:
        print(error)
"""


def test_dir_and_the_page_show_just_the_api():
    page = (ROOT / "docs/api.md").read_text().split("\n## ")[1]
    listed = re.findall(r"^\| `(\w+)", page, re.MULTILINE)
    assert sorted(listed) == sorted(swarm_pso.__all__)
    assert set(dir(swarm_pso)) == {*swarm_pso.__all__, "__version__"}


def test_the_api_loads_without_extras_and_names_the_one_that_is_missing():
    done = subprocess.run([sys.executable, "-c", WITHOUT_EXTRAS], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    extras = re.findall(r"pip install '\.\[(\w+)\]'", done.stdout)
    assert extras == ["notebook", "workstation", "notebook", "workstation", "learning"]
