"""Running independent jobs on more than one core."""

from __future__ import annotations

import os
from collections.abc import Sequence
from concurrent.futures import Future
from typing import Any, Callable, TypeVar

from ..errors import WorkerError
from .child import Child
from .language import tr
from .progress import Clock, Progress

T = TypeVar("T")

#: Work that ends sooner than this is not worth starting a process for.
_PATIENCE_SECONDS = 0.3


class Workers:
    """This process, and a child once there has been enough work to deserve one.

    A job is a tuple of arguments, to which a `Progress` is added. Its result must not depend on
    where it runs.
    """

    #: How many jobs to give at once. It is the same on every machine, and so are the plans.
    width = 2

    def __init__(self) -> None:
        self._child: Child | None = None
        self._ready: Future[None] | None = None
        self._busy_seconds = 0.0

    def __enter__(self) -> Workers:
        return self

    def __exit__(self, *_: object) -> None:
        if self._child:
            self._child.close()

    def map(
        self, function: Callable[..., T], jobs: Sequence[tuple[Any, ...]], progress: Progress
    ) -> list[T]:
        clock, child = Clock(0), self._helper() if len(jobs) > 1 else None
        away = {
            n: child.submit(function, *jobs[n], Progress()) for n in range(1, len(jobs), 2) if child
        }
        results = {n: function(*job, progress) for n, job in enumerate(jobs) if n not in away}
        for number, future in away.items():
            try:
                results[number] = progress.await_result(future)
            except WorkerError as error:
                if self._ready:
                    progress.warn(f"{error} {tr('Going on without it.')}")
                self._ready = None
                results[number] = function(*jobs[number], progress)
        self._busy_seconds += clock.elapsed
        return [results[number] for number in range(len(jobs))]

    def _helper(self) -> Child | None:
        if not self._child and self._busy_seconds > _PATIENCE_SECONDS and (os.cpu_count() or 1) > 1:
            self._child = Child()
            self._ready = self._child.submit(_warm_up)
        return self._child if self._ready and self._ready.done() else None


def _warm_up() -> None:
    import scipy.sparse  # noqa: F401
