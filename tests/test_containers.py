"""What can be checked of the container files without a Docker engine."""

import json
import re

import yaml
from typer.main import get_command

from app.cli.main import cli
from app.settings import Settings
from tests.reference import ROOT

COMPOSE = yaml.safe_load((ROOT / "docker-compose.yml").read_text())
DOCKERFILE = (ROOT / "Dockerfile").read_text()


def test_the_image_does_not_run_as_root():
    assert re.findall(r"^USER (\S+)", DOCKERFILE, re.MULTILINE) == ["10001"]


def test_every_service_has_a_health_check_and_no_secret_has_a_default():
    assert set(COMPOSE["services"]) == {"db", "web", "worker"}
    for service in COMPOSE["services"].values():
        assert service["healthcheck"]["test"]
        (password,) = (value for key, value in service["environment"].items() if "PASSWORD" in key)
        assert password.startswith("${POSTGRES_PASSWORD:?")


def test_every_setting_reaches_the_containers():
    names = {f"ALPHACUT_{name.upper()}" for name in Settings.model_fields}
    for name in names - {"ALPHACUT_DATA_DIR", "ALPHACUT_DATABASE_URL"}:
        for service in ("web", "worker"):
            assert COMPOSE["services"][service]["environment"][name] == f"${{{name}:-}}"


def test_the_commands_are_ones_that_alphacut_takes():
    default = json.loads(re.search(r"^CMD (.*)", DOCKERFILE, re.MULTILINE)[1])
    commands = [default, *(COMPOSE["services"][name]["command"] for name in ("web", "worker"))]
    for program, name, *flags in commands:
        parsed = get_command(cli).commands[name].make_context(name, flags)
        assert (program, parsed.args) == ("alphacut", [])
