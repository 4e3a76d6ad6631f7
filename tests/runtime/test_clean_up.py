"""A clean-up that fails never loses a result."""

import os
import subprocess
import sys
import tempfile

import pytest

import dap_planner
from dap_planner.runtime import child, processes
from dap_planner.runtime.progress import Clock, Progress
from support.oracles import scatter
from support.solvers import needs_solver


def deny(*_, **__):
    raise PermissionError("in use by another process")


@pytest.fixture
def unkillable(monkeypatch):
    """Gives the processes that could not be killed, and ends them after the test."""
    survivors = []
    with monkeypatch.context() as patch:
        patch.setattr(subprocess.Popen, "kill", lambda process: deny(survivors.append(process)))
        yield survivors
    for process in survivors:
        processes.stop(process)


@needs_solver
def test_a_solvers_folder_that_cannot_be_deleted(tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(tempfile, "tempdir", str(tmp_path))
        patch.setattr(os, "rmdir", deny)
        plan = dap_planner.plan(*scatter(0), crs=None, range_m=40, method="exact", solver="cbc")
    assert plan.gap == 0
    assert list(tmp_path.iterdir())


def test_a_folder_with_a_file_that_is_still_open(tmp_path, monkeypatch):
    """On Windows that file cannot be deleted."""
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with processes.scratch_folder() as folder:
        (folder / "closed").touch()
        held = (folder / "open").open("w")
    held.close()
    assert not (folder / "closed").exists()


def test_a_child_that_cannot_be_killed(unkillable):
    assert child.call(os.getpid, clock=Clock(60), progress=Progress()) != os.getpid()
    assert [process.poll() for process in unkillable] == [None]


def test_a_program_that_cannot_be_killed(tmp_path, unkillable):
    code, log = processes.run([sys.executable, "-c", "print(7)"], tmp_path, Clock(60), Progress())
    assert (code, log.strip(), len(unkillable)) == (0, "7", 1)
