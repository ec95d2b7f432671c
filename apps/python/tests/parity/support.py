"""Each job gives the same result through the command and through Python.

A job is a row in a table: the command's arguments, and the same thing in Python. Both run in a
folder with data/ and the files of crates/compatibility/inputs.
"""

import json
import os
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import delone


def table(rows):
    return pytest.mark.parametrize(("line", "job"), rows.items(), ids=list(rows))


def delaunay(path, ndim, kernel="fast", **reading):
    source = delone.read(path, **reading)
    return delone.Delaunay(source.points[:, :ndim], weights=source.weights, kernel=kernel)


def meshed(path, domain="enclosed", **bounds):
    source = delone.read(path)
    constraints = replace(source.constraints or delone.Constraints(), domain=domain)
    return delone.triangulate(source.points[:, :2], constraints, **bounds)


def oriented_set(cells):
    """Each cell as its sorted corners and the parity of their order."""
    cells = np.asarray(cells)
    swaps = np.triu(cells[:, :, None] > cells[:, None, :]).sum(axis=(1, 2))
    return sorted(np.column_stack([np.sort(cells), swaps % 2]).tolist())


def ground():
    return delone.read("data/survey.las", classes=[2])


def assert_same_files(command, line, job):
    """The extensions to write follow the colon. A job writes the file that it is given."""
    line, extensions = line.rsplit(": ", 1)
    ours, theirs = Path("ours"), Path("theirs")
    ours.mkdir()
    theirs.mkdir()
    for extension in extensions.split():
        command(f"{line} --output theirs/out.{extension}")
        job(ours / f"out.{extension}")
    names = sorted(os.listdir(theirs))
    assert sorted(os.listdir(ours)) == names
    assert [n for n in names if (ours / n).read_bytes() != (theirs / n).read_bytes()] == []


def assert_same_report(command, line, job):
    """A job gives some keys of the report."""
    report, ours = json.loads(command(f"{line} --report -")), job()
    assert ours == {key: report[key] for key in ours}


def assert_spelled(command, line, job):
    """The command's words follow the colon, and then Python's."""
    line, flag, keyword = line.split(": ")
    theirs = command(line, code=1, stream="stderr")
    with pytest.raises((ValueError, MemoryError), match=keyword) as ours:
        job()
    assert flag in theirs
    assert "--" not in str(ours.value)
