import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

pytest.register_assert_rewrite("support")


@pytest.fixture(params=[2, 3], ids=["2D", "3D"])
def ndim(request):
    return request.param


@pytest.fixture
def rng():
    return np.random.default_rng(1)


@pytest.fixture
def points(rng, ndim):
    return rng.random((300, ndim))


@pytest.fixture
def root():
    return Path(__file__).resolve().parents[3]


@pytest.fixture
def command(root, tmp_path, monkeypatch):
    """Runs $DELONE_COMMAND, or else the last `cargo build`'s, in a folder with the samples."""
    program = Path(os.environ.get("DELONE_COMMAND", root / "target/debug/delone")).resolve()
    shutil.copytree(root / "data", tmp_path / "data")
    shutil.copytree(root / "crates/compatibility/inputs", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)

    def run(line, code=0, stream="stdout"):
        done = subprocess.run([program, *line.split()], capture_output=True, text=True)
        assert done.returncode == code, done.stderr
        return getattr(done, stream)

    return run
