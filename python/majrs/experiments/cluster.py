"""The blocks of a job on dask.distributed, which reruns those of a worker that dies."""

import logging
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic, sleep
from typing import Any

from ..model.errors import MajrsError, ProfileError, optional
from .blocks import Blocks, Tallies, timed
from .job import Job

_BLOCK_SECONDS = 1.0
_MAX_IN_FLIGHT = 10_000


@contextmanager
def _connected(client: Any) -> Iterator[Any]:
    """The caller's client, or one of our own for an address."""
    distributed = optional("distributed", "cluster")
    if not isinstance(client, str):
        if not isinstance(client, distributed.Client):
            raise ProfileError(f"Expected a Dask client or a scheduler's address, not {client!r}.")
        yield client
        return
    try:
        own = distributed.Client(client, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise MajrsError(
            f"No scheduler answers at {client}. Start one with `dask scheduler`, and give the "
            "address that it prints."
        ) from error
    with own:
        yield own


def _window(client: Any) -> int:
    threads = sum(client.nthreads().values())
    return min(3 * threads + 1, _MAX_IN_FLIGHT)


def blocks(job: Job, units: range, cluster: Any, show: Callable[[range], None]) -> Tallies:
    """Keeps about three blocks in flight for each worker thread, and gives them back in order."""
    with _connected(cluster) as client:
        cutter, window, checked = Blocks(units, _BLOCK_SECONDS), _window(client), monotonic()
        if window == 1:
            logging.getLogger("majrs").info("Waiting for a worker to join the scheduler.")
        flying: deque[tuple[range, Any]] = deque()
        try:
            while True:
                if monotonic() - checked > _BLOCK_SECONDS:
                    window, checked = _window(client), monotonic()
                while len(flying) < window and (block := cutter.next()):
                    # Earlier blocks go first, since no later one counts before them.
                    future = client.submit(timed, job, block, 1, pure=False, priority=-block.start)
                    flying.append((block, future))
                if not flying:
                    return
                block, future = flying[0]
                show(block)
                # A timeout on `result` would cancel the transfer, which races in Dask.
                if not future.done():
                    sleep(0.01)
                    continue
                tally, seconds = future.result()
                flying.popleft()
                cutter.record(block, seconds)
                yield block, tally
        except Exception as error:
            if isinstance(error, OSError) or type(error).__module__.startswith("distributed"):
                raise MajrsError(
                    f"The cluster failed: {error}. With --out, the same command resumes."
                ) from error
            raise
        finally:
            for _, future in flying:
                future.release()
