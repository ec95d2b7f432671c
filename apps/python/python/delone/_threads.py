"""The number of threads."""

from . import _arguments, _core

_MOST_THREADS = 1024


def set_threads(threads: int | None) -> None:
    """Set the number of threads for later calls in this process. Results do not depend on it.

    None restores the default: the environment variable ``RAYON_NUM_THREADS``, or else all cores.
    """
    _core.set_threads(_arguments.count("threads", threads, 1, _MOST_THREADS) or 0)
