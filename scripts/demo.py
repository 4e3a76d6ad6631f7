"""Plans a made-up town through ``qgis_process``, in a throwaway profile."""

from __future__ import annotations

import sys
import tempfile
from pathlib import Path

from .profile import Profile


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    town, plan = folder / "town.gpkg", folder / "plan.gpkg"
    for old in (town, plan):
        old.unlink(missing_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        profile = Profile.with_checkout(Path(scratch))
        sites = profile.run("create_sample", **_layers(town, "METERS", "POLES"))
        results = profile.run(
            "moskou_plan",
            **sites,
            MAX_HOPS=3,
            **_layers(plan, "DAPS", "LINKS", "METER_STATUS", "SERVICE_AREAS"),
            REPORT=folder / "report.html",
        )
    print(
        "{DAP_COUNT} DAPs serve {COVERED_COUNT} meters, with a gap of {GAP:.1%}.".format(**results)
    )
    print(f"GeoPackage: {plan}\nReport:     {results['REPORT']}")


def _layers(package: Path, *outputs: str) -> dict[str, str]:
    return {name: f"ogr:dbname='{package}' table=\"{name.lower()}\" (geom)" for name in outputs}


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
