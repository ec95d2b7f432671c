"""Threads, memory and progress."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from . import _arguments, _core

_MOST_THREADS = 1024


def set_threads(threads: int | None) -> None:
    """Set the number of threads for later calls in this process. Results do not depend on it.

    None restores the default: the environment variable ``RAYON_NUM_THREADS``, or else all cores.
    """
    _core.set_threads(_arguments.count("threads", threads, 1, _MOST_THREADS) or 0)


@contextmanager
def limits(
    *,
    memory_limit: int | None = None,
    progress: Callable[[str, int, int | None], object] | None = None,
) -> Iterator[None]:
    """Bound and follow every call that this thread or task makes inside the ``with`` block.

    Parameters
    ----------
    memory_limit : int, optional
        Raise MemoryError before any one step takes more bytes. The default is three quarters of
        the memory, or of the container's limit.
    progress : callable, optional
        ``progress(phase, done, total)`` is called on the calling thread, up to 50 times a second.
        `total` is None where it is not known ahead. If it raises, the work stops.

    Examples
    --------
    >>> import delone
    >>> with limits(memory_limit=1 << 20):
    ...     delone.generate("cube", 10**9)  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    MemoryError: the work needs more than the memory limit of 1 MiB...
    """
    if progress is not None and not callable(progress):
        raise ValueError(f"progress must be a function, not {progress!r}")
    variable = _core.limits()
    memory, observer = variable.get()
    if memory_limit is not None:
        memory = _arguments.count("memory_limit", memory_limit)
    token = variable.set((memory, observer if progress is None else progress))
    try:
        yield
    finally:
        variable.reset(token)
