"""The helper process."""

import time

from dap_planner.runtime.child import Child


def test_a_call_that_waits_has_its_arguments_as_they_were():
    cache = {"first": 1}
    with Child() as child:
        child.submit(time.sleep, 0.2)
        size = child.submit(len, cache)
        cache["filled meanwhile"] = 2
        assert size.result() == 1
