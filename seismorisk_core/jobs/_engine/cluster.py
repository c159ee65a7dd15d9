"""Independent pieces of work, on a Dask cluster."""

import socket
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from importlib.util import find_spec
from typing import Any, TypeVar
from urllib.parse import urlsplit

from ... import __version__
from ..._common import bad_input
from ..._common.arrays import Mapper, alone

T = TypeVar("T")
_PATIENCE_S = 4


@contextmanager
def on_cluster(address: str) -> Iterator[Mapper]:
    """A function that gives ``work(piece)`` for each piece, in order."""
    with _connect(address) as client:

        def mapper(work: Callable[[Any], T], pieces: Sequence[Any]) -> Iterator[T]:
            from distributed import KilledWorker

            # A task, not scattered data: the scheduler can then restore it when a worker dies.
            shared = client.submit(_itself, [work], pure=False)
            futures = [client.submit(alone, shared, piece, pure=False) for piece in pieces]
            futures.reverse()
            try:
                while futures:
                    yield _result(client, futures.pop(), address)
            except KilledWorker as error:
                raise bad_input(
                    "the workers of {address} keep dying on one piece. Give them more memory.",
                    address=address,
                ) from error

        yield mapper


def _itself(work: list[T]) -> T:
    return work[0]


def _result(client: Any, future: Any, address: str) -> Any:
    """Wait for as long as the cluster is alive."""
    while True:
        try:
            return future.result(timeout=_PATIENCE_S)
        except TimeoutError:
            if client.status != "running":
                break
            _require_workers(client, address, 15 * _PATIENCE_S)
        except (CancelledError, ConnectionError):
            break
    raise bad_input(
        "the Dask scheduler at {address} stopped answering. Start it again.", address=address
    )


def _require_workers(client: Any, address: str, patience_s: float) -> None:
    try:
        client.wait_for_workers(1, timeout=patience_s)
    except (TimeoutError, OSError) as error:
        raise bad_input(
            "the Dask scheduler at {address} has no workers. Start some: dask worker {address}",
            address=address,
        ) from error


def _version() -> str:
    return __version__


@contextmanager
def _connect(address: str) -> Iterator[Any]:
    if not find_spec("distributed"):
        raise bad_input('--scheduler needs Dask. Install the extra: pip install ".[cluster]".')
    from distributed import Client

    try:
        # Dask itself would try again and again, and log each failure.
        parts = urlsplit(address if "://" in address else f"tcp://{address}")
        socket.create_connection((parts.hostname or "", parts.port or 8786), _PATIENCE_S).close()
        full = parts.geturl() if parts.port else f"{parts.geturl()}:8786"
        client = Client(full, timeout=_PATIENCE_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise bad_input(
            "no Dask scheduler answers at {address}. Start one with dask scheduler, or leave "
            "--scheduler out.",
            address=address,
        ) from error
    with client:
        _require_workers(client, address, 2 * _PATIENCE_S)
        try:
            versions = set(client.run(_version).values())
        except Exception:  # a worker that lacks the package fails while it unpacks the call
            versions = set()
        if versions != {__version__}:
            raise bad_input(
                "every worker of {address} needs SeismoRisk {version} installed.",
                address=address,
                version=__version__,
            )
        yield client
