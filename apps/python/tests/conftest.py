from pathlib import Path

import numpy as np
import pytest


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
