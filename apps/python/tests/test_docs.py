"""The examples in docstrings and in the manual run."""

import doctest
import pkgutil
import re
import shutil
from importlib import import_module

import pytest

import delone


def test_docstrings():
    names = [module.name for module in pkgutil.iter_modules(delone.__path__, "delone.")]
    results = [doctest.testmod(import_module(name)) for name in ["delone", *names]]
    assert sum(result.attempted for result in results) > 10
    assert sum(result.failed for result in results) == 0


@pytest.mark.parametrize("page", ["python", "large-inputs"])
def test_the_manual(page, root, tmp_path, monkeypatch):
    blocks = re.findall(r"```python\n(.*?)```", (root / f"docs/{page}.md").read_text("utf-8"), re.S)
    shutil.copytree(root / "data", tmp_path / "data")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    assert len(blocks) > 1
    exec("\n".join(blocks), {})
