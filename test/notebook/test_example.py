import os

import nbformat
import pytest
from nbclient import NotebookClient
from support import ROOT

EXAMPLE = ROOT / "examples" / "compare_methods.ipynb"
# Run after the example's own cells.
CHECKS = """
arrived = trials.groupby("case")["arrived"].mean()
assert arrived["uphill"] == arrived["gradient (ours)"] == 1 > arrived["PSO with DVC (thesis)"]
assert len(left.lines) == 3 and trials["collisions"].sum() == 0
"""


def test_the_example_stores_no_outputs():
    cells = nbformat.read(EXAMPLE, 4).cells
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in cells)


@pytest.mark.slow
def test_the_example_compares_its_method_and_saves_a_figure(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT), prepend=os.pathsep)
    for folder in ("IPYTHONDIR", "JUPYTER_DATA_DIR"):  # so that no kernel of the user's is chosen
        monkeypatch.setenv(folder, str(tmp_path / folder))
    monkeypatch.delenv("MPLBACKEND", raising=False)
    notebook = nbformat.read(EXAMPLE, 4)
    notebook.cells.append(nbformat.v4.new_code_cell(CHECKS))
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    shown = [kind for output in outputs for kind in output.get("data", ())]
    assert (shown.count("image/png"), shown.count("text/markdown")) == (2, 1)
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    assert (tmp_path / "comparison.pdf").read_bytes().startswith(b"%PDF")
