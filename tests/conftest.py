import gc
import json

import pytest

from support.shared import DATA
from support.surveys import exact_profile


def pytest_collection_modifyitems(items):
    for item in items:
        if item.get_closest_marker("real_data") and not DATA.is_dir():
            item.add_marker(pytest.mark.skip(reason="the data in ../shared is absent"))
    gc.freeze()  # Or every collection would go through all the tests and their modules.


@pytest.fixture(scope="session")
def sure_radio(tmp_path_factory):
    """The same as ``radio``, from so many DAPs that nothing is left to be cautious about."""
    profile, path = exact_profile(120, 60), tmp_path_factory.mktemp("radio") / "radio.json"
    profile["format_version"] = 2
    for line in ("direct", "relay"):
        profile[line].update(dap_count=10**6, places=10**6)
    path.write_text(json.dumps(profile))
    return {"crs": None, "radio_profile": path}


@pytest.fixture(scope="session")
def radio(tmp_path_factory):
    """Half the links work at 120 m from a DAP, and at 60 m between meters."""
    path = tmp_path_factory.mktemp("radio") / "radio.json"
    path.write_text(json.dumps(exact_profile(120, 60)))
    return {"crs": None, "radio_profile": path}
