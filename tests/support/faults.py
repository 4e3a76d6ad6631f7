"""Hard problems, and solvers that misbehave."""

import os
import time
from pathlib import Path

from support.oracles import scatter

#: With a range of 60 m, no solver proves this in minutes.
HARD = scatter(1, meters=3000, poles=1500, side_m=1000)


def fake_program(folder, monkeypatch, name, script):
    """Put a shell script first on the path, under a solver's name."""
    (folder / name).write_text(f"#!/bin/sh\n{script}\n")
    (folder / name).chmod(0o755)
    monkeypatch.setenv("PATH", f"{folder}{os.pathsep}{os.environ['PATH']}")


def children():
    """The ids of the processes that this one has started and that still exist."""
    found = set()
    for status in Path("/proc").glob("[0-9]*/status"):
        try:
            if f"PPid:\t{os.getpid()}\n" in status.read_text():
                found.add(int(status.parent.name))
        except OSError:
            continue
    return found


def after_a_child_has_run(seconds):
    """A test that is cheap to repeat. It gives the new processes once one has lived that long."""
    before, state = children(), {"looked": 0.0, "first": None}

    def running():
        now = time.monotonic()
        if state["first"] is None and now > state["looked"] + 0.1:
            state.update(looked=now, first=now if children() - before else None)
        ripe = state["first"] is not None and now > state["first"] + seconds
        return children() - before if ripe else set()

    return running
