import json

import pytest

from support.surveys import exact_profile


@pytest.fixture(scope="session")
def radio(tmp_path_factory):
    """Half the links work at 120 m from a DAP, and at 60 m between meters."""
    path = tmp_path_factory.mktemp("radio") / "radio.json"
    path.write_text(json.dumps(exact_profile(120, 60)))
    return {"crs": None, "radio_profile": path}
