"""Parameter values → the core's settings. What the user left out keeps the core's default."""

from __future__ import annotations

from typing import Any

from ...choices import Choice
from ...cover.search import Method, Search
from ...cover.solvers.checked import Solver
from ...planning.study import Demand
from ...radio.model import Radio
from ...radio.technologies import Scenario, Technology
from ..run import Run


def read_radio(run: Run) -> Radio:
    return Radio(
        **_given(
            technology=read_choice(run, "TECHNOLOGY", Technology),
            scenario=read_choice(run, "SCENARIO", Scenario),
            tx_power_dbm=run.number("TX_POWER"),
            dap_height_m=run.number("DAP_HEIGHT"),
            meter_height_m=run.number("METER_HEIGHT"),
            packet_bits=run.number("PACKET_BITS"),
            min_sdr=run.number("MIN_SDR"),
            printed_tables=run.flag("PRINTED_TABLES"),
            range_m=run.number("RANGE"),
            relay_range_m=run.number("RELAY_RANGE"),
        )
    )


def read_demand(run: Run) -> Demand:
    return Demand(**_given(max_hops=run.number("MAX_HOPS"), redundancy=run.number("REDUNDANCY")))


def read_search(run: Run) -> Search:
    return Search(
        **_given(
            method=read_choice(run, "METHOD", Method),
            solver=read_choice(run, "SOLVER", Solver),
            time_limit_s=run.number("TIME_LIMIT"),
            memory_limit_mb=run.number("MEMORY_LIMIT"),
            seed=run.value("Int", "SEED") if run.given("SEED") else None,
        )
    )


def read_choice(run: Run, name: str, kind: type[Choice]) -> Any:
    return kind(run.choice(name) or 0)


def _given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}
