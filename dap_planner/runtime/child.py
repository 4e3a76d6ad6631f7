"""A second Python process, for work that cannot be interrupted or that needs another core.

``multiprocessing`` is no use here: inside QGIS it would start more copies of QGIS.
"""

from __future__ import annotations

import contextlib
import os
import subprocess  # nosec B404
import sys
import threading
from concurrent.futures import Future
from pathlib import Path
from typing import IO, Any, Callable, TypeVar

from ..errors import WorkerError
from . import pickling, processes
from .language import tr
from .progress import Clock, Progress
from .threads import in_background

T = TypeVar("T")

_READY = b"dap_planner is ready\n"
_START = "from dap_planner.runtime.child import serve; serve()"


class Child:
    """A second process that runs our functions, one at a time, until closing kills it.

    Where no interpreter can be started, the functions run in a thread of this process. They give
    the same results there, but closing only abandons them.
    """

    def __init__(self) -> None:
        self._process = _start_python()
        self._greeted = False
        self._closed = False
        self._turn = threading.Lock()

    def __enter__(self) -> Child:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def submit(self, function: Callable[..., T], *arguments: Any) -> Future[T]:
        """Queue a call of a module-level function, and return the future of its result."""
        # In this thread, which may go on to fill the arguments' caches while the call waits.
        call = pickling.pack((function, arguments))

        def work() -> T:
            """Make the call once the earlier ones are done."""
            with self._turn:
                return self._call(call)

        return in_background(work)

    def close(self) -> None:
        """Kill the process at once, and fail the calls that still wait."""
        self._closed = True
        self._stop()

    def _stop(self) -> None:
        process, self._process = self._process, None
        if process:
            processes.stop(process)

    def _call(self, call: bytes) -> Any:
        """Run one pickled call in the process, or in this thread if the process did not start."""
        process = self._process
        if process and process.stdout and not self._greeted:
            self._greeted = _READY in (line[-len(_READY) :] for line in process.stdout)
            if not self._greeted:  # The interpreter cannot import our packages.
                self._stop()
        if self._closed:
            raise WorkerError(tr("The helper process was closed."))
        if not (self._greeted and process and process.stdin and process.stdout):
            function, arguments = pickling.unpack(call)
            return function(*arguments)
        try:
            _send(process.stdin, call)
            succeeded, result = _receive(process.stdout)
        except (OSError, EOFError, ValueError) as error:
            raise WorkerError(
                tr("A helper process stopped unexpectedly. It may have run out of memory.")
            ) from error
        if not succeeded:
            raise result
        return result


def call(function: Callable[..., T], *arguments: Any, clock: Clock, progress: Progress) -> T | None:
    """Run one function in a new child, and return its result, or None if the time runs out.

    Cancel kills the child, and so does the clock.
    """
    with Child() as child:
        future = child.submit(function, *arguments)
        return future.result() if progress.wait_for(future, gives_up=clock.expired) else None


def serve() -> None:
    """Answer the parent's calls, in the child, until the parent closes the pipe."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Whatever a library prints must not mix with the answers.
    answers.write(_READY)
    answers.flush()
    with contextlib.suppress(EOFError):
        while True:
            function, arguments = _receive(sys.stdin.buffer)
            try:
                answer = (True, function(*arguments))
            except Exception as error:
                answer = (False, error)
            _send(answers, pickling.pack(answer))


def _start_python() -> subprocess.Popen[bytes] | None:
    """Start an interpreter that serves calls, or return None if none can be started."""
    python = processes.find_python()
    if python is None:
        return None
    root = Path(__file__).parents[2]
    path = os.pathsep.join([str(root), *filter(None, map(str, sys.path))])
    try:
        return processes.start(
            [python, "-c", _START],
            cwd=root,
            env={**os.environ, "PYTHONPATH": path, "OPENBLAS_NUM_THREADS": "1"},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
    except OSError:
        return None


def _send(pipe: IO[bytes], pickled: bytes) -> None:
    pipe.write(len(pickled).to_bytes(8, "little"))
    pipe.write(pickled)
    pipe.flush()


def _receive(pipe: IO[bytes]) -> Any:
    size = int.from_bytes(pipe.read(8), "little")
    pickled = pipe.read(size)
    if not size or len(pickled) < size:
        raise EOFError
    return pickling.unpack(pickled)
