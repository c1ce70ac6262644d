import re

import pytest

from strataplan.http import serving
from strataplan.http.keys import Keys
from strataplan.http.settings import NAMES, Settings, SettingsError, from_environment
from tests.support.files import ROOT
from tests.support.server import Server


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("WORKERS", "0"),
        ("MAX_STRATA", "1e3"),
        ("DEADLINE_SECONDS", "nan"),
        ("DRAIN_SECONDS", "-1"),
        ("BIND", "8000"),
        ("API_KEYS", " "),
        ("API_KEY", "secret"),
    ],
)
def test_a_wrong_setting_is_named(name, text):
    with pytest.raises(SettingsError, match=f"STRATAPLAN_{name} "):
        from_environment({f"STRATAPLAN_{name}": text})


def test_the_variables_that_kubernetes_adds_are_not_settings():
    found = from_environment({"STRATAPLAN_PORT": "tcp", "STRATAPLAN_SERVICE_HOST": "x", "STRATAPLAN_MAX_CELLS": "7"})
    assert found.limits.max_cells == 7


def test_the_operations_page_lists_every_setting():
    assert re.findall(r"^\| `(STRATAPLAN_\w+)`", (ROOT / "docs/operations.md").read_text(), re.MULTILINE) == NAMES


def test_keys_guard_v1_and_can_be_rotated(tmp_path):
    file = tmp_path / "keys"
    file.write_text("# a comment\nold-key\n")
    with Server(workers=1, api_keys="first-key, second-key", api_keys_file=file) as server:

        def admitted(*keys):
            return [server.get("/v1/methods", Authorization=f"Bearer {key}").status == 200 for key in keys]

        assert admitted("first-key", "second-key", "old-key", "new-key", "", "#", "é") == [True] * 3 + [False] * 4
        file.write_text("new-key\n")
        assert admitted("old-key", "new-key") == [False, True]
        refused = server.post("/v1/allocations/equal", {})
        assert (refused.json["code"], refused.headers["WWW-Authenticate"]) == ("unauthorized", "Bearer")
        assert [server.get(path).status for path in ("/healthz", "/readyz", "/metrics", "/docs")] == [200] * 4
        assert "-key" not in server.log


def test_a_key_file_with_no_key_stops_the_start(tmp_path):
    with pytest.raises(SettingsError, match="API_KEYS_FILE"):
        Keys(Settings(api_keys_file=str(tmp_path / "absent")))


@pytest.mark.parametrize(
    ("bind", "keys", "warns"),
    [("0.0.0.0:80", "", True), ("0.0.0.0:80", "key", False), ("[::1]:80", "", False), ("localhost:80", "", False)],
)
def test_listening_beyond_loopback_without_keys_is_warned_of(capsys, bind, keys, warns):
    serving.warn_if_open(Settings(bind=bind, api_keys=keys))
    assert ("without keys" in capsys.readouterr().out) == warns
