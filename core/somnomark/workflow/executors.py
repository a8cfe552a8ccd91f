"""Where a cohort's jobs run: here, in processes on this machine, or on a Dask cluster."""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from somnomark.errors import InputError
from somnomark.i18n import tr

_CONNECT_SECONDS = 10


@contextmanager
def executor_for(processes: int = 1, scheduler: str | None = None) -> Iterator[Executor | None]:
    """None stands for this process."""
    if scheduler:
        with _cluster(scheduler) as executor:
            yield executor
    elif processes > 1:
        from concurrent.futures import ProcessPoolExecutor
        from multiprocessing import get_context

        pool = ProcessPoolExecutor(processes, get_context("spawn"))
        try:
            yield pool
        finally:
            pool.shutdown(cancel_futures=True)
    else:
        yield None


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(tr("--scheduler needs Dask. Install Somnomark with its `cluster` extra.")) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            tr("No Dask scheduler answers at {address}. Start one, or check the address.", address=address)
        ) from error
    with client:
        yield client.get_executor(pure=False)
