"""Loads a worker's modules and the first model's kernels: in the process that workers are forked from, or in each."""

import contextlib
import gc
import signal

signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the server's to handle

gc.disable()  # imports make no garbage
with contextlib.suppress(Exception):  # whatever is wrong, the first job will meet it and say so
    # SciPy loads these on first use, which spares the server. Every solver needs them.
    import scipy.linalg
    import scipy.ndimage
    import scipy.optimize  # noqa: F401

    from ..._redis import broker
    from ...solvers.runtime.parallel import limit_threads
    from ...solvers.types import quiet
    from . import compiling, compute, workers  # noqa: F401

    if broker():
        from ...cache.jobs import consumer  # noqa: F401
    if compiling.is_compiled(compiling.FIRST):
        with limit_threads(lambda: 1):  # a process that forks must have no threads
            compute.warm_up(quiet, compiling.FIRST)
gc.freeze()  # or each worker's collector would touch every page, and so copy it
gc.enable()
