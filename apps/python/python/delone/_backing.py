"""What stands behind the fields of a `Mesh`."""

import weakref
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arguments import Indices
from ._simplicial import Simplicial


@dataclass
class Backing:
    # None until the first query or edit, where the mesh was unpickled or made from arrays.
    core: _core.Mesh | None = None
    stored: NDArray[np.uint8] | None = None
    # The rule for duplicates.
    keep: str = "first"
    # Whether it is unedited, and was given no constraints and no bounds.
    is_plain: bool = False
    # Of the values that the core alone has: whether there is z, and the shape of a row.
    handed: tuple[bool, Any] = (False, None)
    # What a core that was made from arrays has not counted, or has counted too often.
    earlier_repairs: dict[str, int] = field(default_factory=dict)
    rim: Indices | None = None
    has_own_views: bool = False
    # While it is refined, an edit would be lost.
    is_refining: bool = False

    def share(self, **changes: Any) -> "Backing":
        return replace(self, core=self.core and self.core.snapshot(), is_refining=False, **changes)


# By the identity of a mesh's `simplices`, and for as long as they live: the fields that they came
# with, and what those do not tell.
_LENT: dict[int, tuple[dict[str, Any], Backing]] = {}


def lend(simplices: object, others: dict[str, Any], backing: Backing) -> None:
    """Lets a mesh that is made of these very fields `recall` their backing."""
    if isinstance(simplices, np.ndarray):
        if id(simplices) not in _LENT:
            weakref.finalize(simplices, _LENT.pop, id(simplices), None)
        _LENT[id(simplices)] = others, backing.share(has_own_views=False)


def recall(fields: dict[str, Any]) -> Backing:
    others, backing = _LENT.get(id(fields["simplices"]), ({}, Backing()))
    is_same = all(fields[name] is each for name, each in others.items())
    return backing.share() if is_same else Backing()


class Backed(Simplicial):
    """Keeps its backing out of `vars`, which users pass back to the constructor."""

    __slots__ = ("_backing",)
    _backing: Backing

    def _back_with(self, backing: Backing) -> None:
        object.__setattr__(self, "_backing", backing)

    @property
    def _fields(self) -> dict[str, Any]:
        """The fields that are at hand."""
        return super().__dict__
