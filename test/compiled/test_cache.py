"""Machine code between runs, with one small kernel in place of ours."""

import os
import subprocess
import sys
import tempfile

import pytest

from swarm_pso.compiled import cache

MODULE = """
from gain import amplified
from swarm_pso.compiled.kernels import kernel

@kernel
def output(value: float) -> float:
    return amplified(value)
"""
PROGRAM = (
    "from amplifier import output; print(output(1), sum(output.code.stats.cache_misses.values()))"
)


@pytest.fixture
def read_only_install(tmp_path, monkeypatch):
    """With no home either. Root may write anywhere, so a file stands in the folder's way."""
    (tmp_path / "__pycache__").touch()
    monkeypatch.setattr(cache, "__file__", str(tmp_path / "cache.py"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    for name in ("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"):
        monkeypatch.delenv(name, raising=False)
    return tmp_path / f"swarm_pso-kernels-{os.getuid()}"


def test_a_read_only_install_keeps_its_code_at_home_or_else_in_private(
    read_only_install, tmp_path, monkeypatch
):
    assert cache.cache_folder() == read_only_install
    assert read_only_install.stat().st_mode & 0o777 == 0o700
    monkeypatch.setenv("HOME", str(tmp_path))
    assert cache.cache_folder() == tmp_path / ".cache/swarm_pso/kernels"


def test_code_is_not_taken_from_a_folder_that_others_can_write(read_only_install):
    read_only_install.mkdir()
    read_only_install.chmod(0o777)
    assert cache.cache_folder() is None


@pytest.mark.slow
def test_code_is_compiled_apart_and_again_when_it_is_outdated_or_spoilt(tmp_path):
    def run(gain, processes=1):
        """Each process's result, and how many kernels it had to compile itself."""
        (tmp_path / "gain.py").write_text(f"def amplified(value): return {gain} * value")
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
        environment["PYTHONPATH"] = os.pathsep.join([str(tmp_path), *sys.path])
        started = [
            subprocess.Popen(
                [sys.executable, "-c", PROGRAM], env=environment, stdout=subprocess.PIPE
            )
            for _ in range(processes)
        ]
        return [each.communicate()[0].decode().strip() for each in started]

    (tmp_path / "amplifier.py").write_text(MODULE)
    assert run(2, processes=2) == ["2.0 0", "2.0 0"]
    assert run(30) == ["30.0 0"]
    for file in tmp_path.rglob("*.nbc"):
        file.write_bytes(b"")
    assert run(30) == ["30.0 1"]
    assert len(list(tmp_path.rglob("*.nbc"))) == 1
