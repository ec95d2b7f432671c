"""Seeded point sets, and the papers' experiments."""

import os
from collections.abc import Mapping, Sequence

from . import _arguments, _core
from ._arguments import Floats
from ._files import Path


def _seed(seed: int) -> int:
    return _arguments.count("seed", seed, 0, 2**64 - 1) or 0


def generate(kind: str, count: int, *, seed: int = 0) -> Floats:
    """Make `count` points, the same bit for bit on every platform.

    The kinds are "square", "circle", "grid", "tilted-grid" and "clusters" in 2D, and "cube",
    "sphere", "ellipsoid", "lattice" and "tilted-lattice" in 3D.

    Examples
    --------
    >>> generate("sphere", 100).shape
    (100, 3)
    """
    count = _arguments.count("count", count, 1, 2**31 - 2) or 0
    ndim, points = _core.generate(str(kind), count, _seed(seed))
    return points.reshape(-1, ndim)


def experiment(
    name: str,
    *,
    scale: float = 1.0,
    seed: int = 0,
    models: Sequence[Path] | Mapping[str, Path] = (),
    out: Path | None = None,
) -> str:
    """Run a paper's experiment, or "all", on one thread, and return its tables.

    Parameters
    ----------
    scale : float
        The factor on the sizes, up to 10; 0.01 is a quick check.
    models : list or dict of paths
        Real 3D points for "devillers-pion": further columns, or in place of the stand-ins
        "molecule", "scan" and "cad".
    out : path, optional
        A folder for the results and the figures.

    Raises
    ------
    ValueError
        Something that must hold at any size does not.
    """
    if isinstance(models, str | os.PathLike):
        raise ValueError("models must be a list or a dict of paths")
    named = models.items() if isinstance(models, Mapping) else [(None, path) for path in models]
    files = [(_arguments.text(role), os.fsdecode(path)) for role, path in named]
    folder = None if out is None else os.fsdecode(out)
    factor = _arguments.number("scale", scale)
    return "\n".join(_core.experiment(str(name), factor, _seed(seed), files, folder))
