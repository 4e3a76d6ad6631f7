"""Made-up surveys of a known line, and the real ones."""

import csv
from functools import cache

import numpy as np

import dap_planner
from dap_planner import Progress
from support.shared import DATA

FLOOR = -107
#: Wi-SUN 868 at its usual heights.
RADIO = {"crs": None, "technology": "wi-sun 868"}
#: One radio at both ends of every link.
NODE = {"dap_height_m": 1.5, "meter_height_m": 1.5, "extra_loss_db": 0, "crs": None}


def median_dbm(distance_m, median_range_m=300, exponent=3.5):
    return FLOOR + 10 * exponent * np.log10(median_range_m / np.maximum(distance_m, 1))


def made_up(count=600, seed=0, sigma=8, offset_db=0, furthest_m=900, **line):
    """Signals and positions around a DAP at the origin. By default, about half are lost."""
    rng = np.random.default_rng(seed)
    distance_m, turn = furthest_m * np.exp(rng.uniform(-2.2, 0, count)), rng.uniform(0, 7, count)
    signal = median_dbm(distance_m, **line) + offset_db + rng.normal(0, sigma, count)
    xy = distance_m[:, None] * np.column_stack([np.cos(turn), np.sin(turn)])
    return np.where(signal > FLOOR, signal, np.nan), xy


def calibrate(signal, xy, daps=((0, 0),), warnings=None, **more):
    progress = Progress(warn=([] if warnings is None else warnings).append)
    return dap_planner.calibrate(signal, xy, daps, **{**RADIO, **more}, progress=progress)


class Network:
    """A made-up running network of the known line: the signal of every meter at every DAP."""

    def __init__(self, meters=1200, side=3, seed=0, spacing_m=600, share=0.3, spread_db=3, **line):
        rng, steps = np.random.default_rng(seed), np.arange(side) + 0.5
        grid = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
        self.daps = spacing_m * (grid + rng.uniform(-0.2, 0.2, grid.shape))
        self.meters = rng.uniform(0, side * spacing_m, (meters, 2))
        self.offset_db = rng.normal(0, spread_db, len(grid))
        self.offset_db -= self.offset_db.mean()
        sigma = line.pop("sigma", 8)
        distance_m = np.linalg.norm(self.meters[:, None] - self.daps, axis=2)
        shadowing = share**0.5 * rng.normal(size=(meters, 1))
        shadowing = shadowing + (1 - share) ** 0.5 * rng.normal(size=distance_m.shape)
        self.signal = median_dbm(distance_m, **line) + self.offset_db + sigma * shadowing

    def typed(self, types, seed=0):
        """Give each meter a name of ``types``, each of which has a further loss and its spread."""
        rng = np.random.default_rng(seed + 100)
        names = rng.choice(list(types), len(self.meters))
        loss_db, sigma_db = np.array([types[name] for name in names]).T
        self.signal -= rng.normal(loss_db, sigma_db)[:, None]
        return names

    def calibrate(self, kind, rows=None, warnings=None, **more):
        signal, meter, dap = rows or export_of(self.signal, kind)
        given = {"survey_kind": kind, "meters": self.meters, "meter_of_reading": meter, **more}
        return calibrate(signal, None, self.daps, warnings, dap_of_reading=dap, **given)


def export_of(signal, kind, floor=FLOOR):
    """The signal, the meter and the DAP of each row that a head-end would list."""
    listed = signal >= floor
    if kind == "packets":
        return np.where(listed, signal, np.nan).ravel(), *np.indices(signal.shape).reshape(2, -1)
    if kind == "best":
        listed &= np.arange(signal.shape[1]) == np.nan_to_num(signal, nan=-999).argmax(1)[:, None]
    return signal[listed], *np.nonzero(listed)


def exact_profile(direct_m=300, relay_m=100, sigma=8):
    """A profile of those median ranges, with an exponent of 3.5 and no uncertainty."""

    def line(range_m, sent_dbm, height_m):
        figures = dict.fromkeys(["loss_error_db", "exponent_error", "dap_spread_db", "lost"], 0)
        figures.update(reference_m=range_m, loss_db=sent_dbm - FLOOR, exponent=3.5, sigma_db=sigma)
        figures.update(frequency_mhz=868, height_m=height_m, meter_height_m=1.5, readings=500)
        return {**figures, "without_terrain": False, "without_buildings": False, "furthest_m": 900}

    return {
        "format": "DAP Planner radio profile",
        "format_version": 1,
        "radio": {"technology": "wi_sun_868", "sensitivity_dbm": FLOOR},
        "direct": line(direct_m, 11, 8),
        "relay": line(relay_m, 6, 1.5),
    }


class Real:
    def __init__(self, name):
        rows = self._rows(name, "readings")
        self.column = lambda key: np.array([float(row[key] or "nan") for row in rows])
        self.signal, self.floor, self.fold = map(self.column, ("signal_dbm", "floor_dbm", "fold"))
        if name != "helium":
            daps = {row["dap_id"]: (row["lon"], row["lat"]) for row in self._rows(name, "daps")}
            self.daps = np.array(list(daps.values()), float)
            self.dap = np.array([list(daps).index(row["dap_id"]) for row in rows])
            self.lon_lat = np.column_stack([self.column("lon"), self.column("lat")])

    @staticmethod
    def _rows(name, table):
        with (DATA / "surveys" / name / f"{table}.csv").open() as file:
            return list(csv.DictReader(file))

    def by_place(self):
        """The different places, and the signal from each at each DAP."""
        places, place = np.unique(self.lon_lat, axis=0, return_inverse=True)
        signal = np.full((len(places), len(self.daps)), np.nan)
        signal[place.ravel(), self.dap] = self.signal
        return places, signal

    def calibrate(self, which, **more):
        return dap_planner.calibrate(
            self.signal[which],
            self.lon_lat[which],
            self.daps,
            dap_of_reading=self.dap[which],
            floor_dbm=self.floor[which],
            **more,
        )


@cache
def mesh(name):
    """The nodes' positions, and the signal between each two; NaN where there is no link."""
    folder = DATA / "meshes" / name
    xy = np.loadtxt(folder / "nodes.csv", delimiter=",", skiprows=1)[:, 1:]
    first, second, signal_dbm = np.loadtxt(folder / "links.csv", delimiter=",", skiprows=1).T
    signal = np.full((len(xy), len(xy)), np.nan)
    signal[first.astype(int), second.astype(int)] = signal_dbm
    return xy, np.fmax(signal, signal.T)


@cache
def calibrated_mesh(name, floor_dbm):
    xy, signal = mesh(name)
    sender, receiver = np.nonzero(~np.eye(len(xy), dtype=bool))
    heard = np.where(signal >= floor_dbm, signal, np.nan)[sender, receiver]
    radio = {**NODE, "technology": "802.15.4", "sensitivity_dbm": floor_dbm}
    return dap_planner.calibrate(
        heard, xy[receiver], xy, dap_of_reading=sender, link_kind="relay", **radio
    )
