"""A made-up town with options, and what is true of it, found without the planner."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.optimize import LinearConstraint

import dap_planner
from dap_planner import DapType
from support.oracles import hop_counts, scatter
from support.solvers import least

OPTIONS = (
    *("costs", "existing", "allowed", "redundancy", "weights"),
    *("budget", "target", "types", "capacity", "groups"),
)
RANGE, HOPS = 26, 2
NO_LIMIT = 1e5


@dataclass(frozen=True)
class Town:
    meters: np.ndarray
    poles: np.ndarray
    options: dict

    @classmethod
    def of(cls, options, seed, meters=24, poles=7, side_m=100, budget=3, capacity=5):
        rng, sites = np.random.default_rng(seed), scatter(seed, meters, poles, side_m)
        large = DapType(
            "large", 3, 34, capacity=2 * capacity - 1 if "capacity" in options else None
        )
        known = {
            "costs": {"costs": rng.integers(1, 4, poles)},
            "existing": {"existing": rng.uniform(0, side_m, (1, 2))},
            "allowed": {"allowed": np.arange(poles) % 3 > 0},
            "redundancy": {"redundancy": rng.integers(1, 4, meters)},
            "weights": {"weights": rng.choice([1, 1, 2, 5], meters)},
            "budget": {"budget": 2 * budget + 1 if "types" in options else budget},
            "target": {"target_coverage": 55},
            "types": {"dap_types": [DapType("small", 2, 18), large]},
            "capacity": {"capacity": capacity},
            "groups": {"groups": np.arange(meters) % 2},
        }
        return cls(*sites, {key: one for name in options for key, one in known[name].items()})

    @property
    def settings(self):
        return {"crs": None, "range_m": RANGE, "max_hops": HOPS, **self.options}

    def plan(self, **more):
        return dap_planner.plan(self.meters, self.poles, **self.settings, **more)

    def post_optimize(self, daps, **more):
        return dap_planner.post_optimize(self.meters, self.poles, daps, **self.settings, **more)

    def each_meter(self, name, usual):
        return np.broadcast_to(self.options.get(name, usual), len(self.meters))

    def optimum(self):
        """The most customers served, up to the target, and the least cost of serving them."""
        group = self.each_meter("groups", 0)
        return np.sum([self._optimum(group == one) for one in set(group)], axis=0)

    def _candidates(self):
        """Each one's pole (-1 if it exists), position, range, cost and capacity."""
        s, usual = self.options, self.options.get("capacity", NO_LIMIT)
        daps = [(-1, xy, RANGE, 0, usual) for xy in s.get("existing", [])]
        for pole in np.flatnonzero(s.get("allowed", np.ones(len(self.poles)))):
            extra, xy = s["costs"][pole] if "costs" in s else 0, self.poles[pole]
            for one in s.get("dap_types", []):
                daps.append((pole, xy, one.range_m, one.cost + extra, one.capacity or usual))
            daps += [] if "dap_types" in s else [(pole, xy, RANGE, extra or 1, usual)]
        return daps

    def _optimum(self, own):
        """Variables: x for each DAP, y for each meter, and with a capacity z for each pair."""
        meters, daps, s = self.meters[own], self._candidates(), self.options
        weight, asked = self.each_meter("weights", 1)[own], self.each_meter("redundancy", 1)[own]
        site, xy, ranges, cost, room = map(np.array, zip(*daps))
        reach = hop_counts(meters, xy, ranges, HOPS, RANGE) > 0
        need = np.clip(sum(reach[:, site == one].any(axis=1) for one in set(site)), 1, asked)
        meter, dap = np.nonzero(reach & ("capacity" in s))
        widths = len(daps), len(meters), len(meter)

        def rows(x=None, y=None, z=None):
            parts = [None if part is None else sparse.csr_matrix(part) for part in (x, y, z)]
            height = next(part.shape[0] for part in parts if part is not None)
            filled = [
                sparse.csr_matrix((height, n)) if p is None else p for p, n in zip(parts, widths)
            ]
            return sparse.hstack(filled).astype(float)

        sites = np.unique(site)
        rules = [
            LinearConstraint(rows(reach, -np.diag(need)), 0, np.inf),
            LinearConstraint(rows(sites[:, None] == site), sites == -1, 1),
            LinearConstraint(rows(cost), 0, s.get("budget", np.inf)),
        ]
        if "capacity" in s:
            of_meter, of_dap = np.eye(len(meters))[:, meter], np.eye(len(daps))[:, dap]
            rules.append(LinearConstraint(rows(y=-np.eye(len(meters)), z=of_meter), 0, 0))
            rules.append(
                LinearConstraint(rows(np.diag(room), z=-of_dap * weight[meter]), 0, np.inf)
            )

        def lowest(objective):
            return round(least(objective.toarray()[0], rules))

        served = min(-lowest(rows(y=-weight)), s.get("target_coverage", 100) / 100 * weight.sum())
        rules.append(LinearConstraint(rows(y=weight), served, np.inf))
        return served, lowest(rows(cost))

    def hops(self, plan):
        """Meters × the plan's DAPs, from coordinates: the fewest hops, or 0."""
        placed, group = plan.placed, self.each_meter("groups", 0)
        xy = plan.study.poles.points[placed.site, 1:]
        ranges = np.array([RANGE, *(one.range_m for one in plan.study.types)])[placed.kind]
        hops = np.zeros((len(self.meters), len(placed)), int)
        for number, name in enumerate(sorted(set(group))):
            own = hop_counts(self.meters[group == name], xy, ranges, HOPS, RANGE)
            hops[group == name] = own * np.isin(placed.group, [number, -1])
        return hops

    def recount(self, plan):
        """Check from coordinates all that the plan says of itself."""
        placed, service, s, hops = plan.placed, plan.service(), self.options, self.hops(plan)
        usual = s.get("capacity", np.inf)
        rooms = np.array([usual, *(one.capacity or usual for one in plan.study.types)])
        assert len(set(zip(placed.site, placed.group))) == len(placed)
        assert placed.existing.sum() == len(s.get("existing", []))
        assert np.asarray(s.get("allowed", np.ones(len(self.poles))))[plan.daps].all()

        routes, served = service.routes, service.primary >= 0
        assert (routes.hops == hops[routes.meter, routes.pole]).all()
        assert len(routes) == np.count_nonzero(hops)
        assert (plan.redundancy == np.count_nonzero(hops, axis=1) * served).all()
        primary = routes.take(service.primary[served])
        weight = self.each_meter("weights", 1)
        load = np.bincount(primary.pole, weight[served], len(placed))
        assert (load == service.customers_per_dap).all()
        assert (load <= rooms[placed.kind]).all()
        if "capacity" not in s:
            assert (served == hops.any(axis=1)).all()
            assert (
                primary.hops == np.where(hops, hops, HOPS).min(axis=1, initial=HOPS)[served]
            ).all()
        in_full = plan.redundancy >= self.each_meter("redundancy", 1)
        assert plan.customers_in_full == weight[in_full].sum()
        return plan
