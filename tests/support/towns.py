"""Small made-up towns in which every reason for a meter's lot turns up."""

import numpy as np

from support.oracles import scatter

WI_SUN = {"crs": None, "technology": "wi_sun_868", "time_limit_s": 5}


def hills(seed):
    """A DEM of 20 m cells over the square from 0 to 1000 m."""
    rng, (x, y) = np.random.default_rng(seed), np.meshgrid(*[np.arange(60) * 20.0 - 100] * 2)
    heights = sum(
        25 * np.exp(-((x - a) ** 2 + (y - b) ** 2) / 3000) for a, b in rng.uniform(0, 1000, (12, 2))
    )
    return heights, (-110, 1090, 20, 20)


def blocks(seed):
    corners = np.array([[0, 0], [30, 0], [30, 30], [0, 30]])
    return [(corners + xy, 14.0) for xy in np.random.default_rng(seed).uniform(0, 1000, (40, 2))]


def untidy_town(seed, meters=120, poles=14):
    """Meters, poles and settings. The seed picks which hindrances it has."""
    rng, (meter_xy, pole_xy) = np.random.default_rng(seed), scatter(seed, meters, poles, 1000)
    settings = {**WI_SUN, "scenario": "suburban", "max_hops": 1 + seed % 3}
    settings.update(costs=rng.integers(1, 5, poles), allowed=rng.random(poles) > 0.2)
    more = [
        {"dem": hills(seed), "buildings": blocks(seed), "scenario": "rural", "tx_power_dbm": 0},
        {"dem": hills(seed), "redundancy": 2},
        {"capacity": 9, "weights": rng.integers(1, 3, meters)},
        {"budget": 6, "existing": [[500, 500]]},
        {"groups": (meter_xy[:, 0] > 500).astype(int), "redundancy": 2, "existing": pole_xy[:1]},
        {"dap_types": [{"name": "a", "cost": 1}, {"name": "b", "cost": 3, "antenna_gain_db": 9}]},
        {"groups": np.arange(meters) % 2, "capacity": 12, "existing": pole_xy[:2]},
    ][seed % 7]
    return meter_xy, pole_xy, {**settings, **more}
