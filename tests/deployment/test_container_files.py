"""No test builds the image, so these check that the container files agree with the project."""

import re
import tomllib
from dataclasses import fields
from pathlib import Path

import yaml

from kenyadash.core.settings import Settings

CHECKOUT = Path(__file__).resolve().parents[2]


def text(name):
    return (CHECKOUT / name).read_text()


def test_the_build_is_given_all_that_goes_in_the_wheel():
    wheel = tomllib.loads(text("pyproject.toml"))["tool"]["hatch"]["build"]["targets"]["wheel"]
    assert {f"!{name}" for name in wheel["only-include"]} <= set(text(".dockerignore").split())


def test_only_real_settings_are_set():
    used = set(re.findall(r"KENYADASH_(\w+)", text("Dockerfile") + text("compose.yaml")))
    assert {"HOST", "CACHE_URL"} <= used <= {field.name.upper() for field in fields(Settings)}


def test_the_proxy_reaches_every_replica_and_is_the_only_way_in():
    services = yaml.safe_load(text("compose.yaml"))["services"]
    port = re.search(r"KENYADASH_PORT=(\d+)", text("Dockerfile"))[1]
    replicas = [f"{name}:{port}" for name, service in services.items() if "build" in service]
    assert re.findall(r"^ +\d+ (\S+);", text("deploy/nginx.conf"), re.MULTILINE) == replicas
    assert [name for name, service in services.items() if "ports" in service] == ["proxy"]
    assert all(service["read_only"] for service in services.values())
