"""SciPy's own installed tests and examples, with the package in its place."""

import doctest
import inspect
import os
import subprocess
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import pytest
import scipy.interpolate
import scipy.spatial

import delone

FILES = [
    "spatial/tests/test_qhull.py",
    "spatial/tests/test_spherical_voronoi.py",
    "spatial/tests/test__plotutils.py",
    "interpolate/tests/test_interpnd.py",
    "interpolate/tests/test_ndgriddata.py",
]
NAMES = [
    (module, name)
    for module in ["spatial", "interpolate"]
    for name in getattr(delone, module).__all__
    if name != "QhullError"
]


def test_its_tests(tmp_path):
    line = [
        sys.executable,
        "-m",
        "pytest",
        "-q",
        "--noconftest",
        "--tb=short",
        "--disable-warnings",
    ]
    line += ["-p", "no:cacheprovider", "-p", "in_place_of_scipy"]
    line += [Path(scipy.__file__).parent / name for name in FILES]
    path = os.pathsep.join([str(Path(__file__).parent), *sys.path])
    done = subprocess.run(line, cwd=tmp_path, env={**os.environ, "PYTHONPATH": path})
    assert done.returncode == 0


@pytest.mark.filterwarnings("ignore:FigureCanvasAgg")
@pytest.mark.parametrize(("module", "name"), NAMES)
def test_its_examples_run(module, name):
    plt.switch_backend("agg")
    text = getattr(getattr(scipy, module), name).__doc__
    source = "".join(example.source for example in doctest.DocTestParser().get_examples(text))
    source = source.replace(f"from scipy.{module}", f"from delone.{module}")
    # The example of `SphericalVoronoi` draws its arcs with this.
    source = source.replace(", geometric_slerp", "; from scipy.spatial import geometric_slerp")
    assert "delone" in source
    exec(source, {})
    plt.close("all")


@pytest.mark.parametrize(("module", "name"), NAMES)
def test_its_signatures(module, name):
    def parameters(package):
        found = getattr(getattr(package, module), name)
        signature = inspect.signature(found.__init__ if inspect.isclass(found) else found)
        return [(each.name, repr(each.default)) for each in signature.parameters.values()]

    assert parameters(delone) == parameters(scipy)
