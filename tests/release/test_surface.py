"""The surface of 0.1.0 may be added to. Nothing may leave it, change or move."""

import json
import shutil
from contextlib import chdir
from pathlib import Path

import pytest

import taxcord
from taxcord.cli.main import cli
from taxcord.rppr.cli import main as rppr
from tests.release import surface

RELEASE = Path(__file__).parent / "v0.1.0"
RELEASED = json.loads((RELEASE / "surface.json").read_bytes())


@pytest.fixture(scope="module")
def outputs(tmp_path_factory):
    with chdir(shutil.copytree(RELEASE / "inputs", tmp_path_factory.mktemp("surface") / "in")):
        return surface.describe_outputs(rppr.run)


def assert_in_order(old, new, where):
    assert [item for item in new if item in old] == list(old), where


def assert_same_shape(old, new, where):
    if isinstance(old, dict):
        assert isinstance(new, dict), where
        assert_in_order(old, new, where)
        for key in old:
            assert_same_shape(old[key], new[key], f"{where}, {key}")
    elif isinstance(old, list):
        assert isinstance(new, list) and len(new) >= len(old), where
        for old_item, new_item in zip(old, new, strict=False):
            assert_same_shape(old_item, new_item, where)
    elif old is not None:
        assert new == old, where


@pytest.mark.parametrize("name", RELEASED["callables"])
def test_every_call_still_binds_and_keeps_its_defaults(name):
    old, new = RELEASED["callables"][name], surface.describe_callables()[name]
    positional = [one for one in old if one["kind"].startswith("POSITIONAL")]
    assert [one["name"] for one in new[: len(positional)]] == [one["name"] for one in positional]
    by_name = {one["name"]: one for one in new}
    for one in old:
        assert one.items() <= by_name.pop(one["name"]).items()
    added = [one for one in by_name.values() if not one["kind"].startswith("VAR")]
    assert all("default" in one for one in added)


@pytest.mark.parametrize("name", ["check", "root", "relabel", "prune", "batch"])
def test_every_function_takes_every_input_keyword(name):
    keywords = dict.fromkeys(RELEASED["input_keywords"]) | {"literal": False}
    function, package = getattr(taxcord, name), RELEASE / "inputs" / "small.refpkg"
    assert function(package, **keywords) == function(package)


@pytest.mark.parametrize("name", RELEASED["classes"])
def test_attributes_and_methods(name):
    old, new = RELEASED["classes"][name], surface.describe_classes()[name]
    assert set(old["members"]) <= set(new["members"])
    assert set(old["bases"]) <= set(new["bases"])
    assert_in_order(old["fields"], new["fields"], name)


def test_commands_and_flags():
    commands = surface.describe_commands("taxcord", cli)
    commands |= surface.describe_commands("taxcord-rppr", rppr.cli)
    for name, old in RELEASED["commands"].items():
        new, count = commands[name], len(old["arguments"])
        assert new["arguments"][:count] == old["arguments"], name
        assert not any(one["required"] for one in new["arguments"][count:]), name
        for flag, was in old["flags"].items():
            now = new["flags"][flag]
            assert set(was.get("choices", ())) <= set(now.get("choices", ())), (name, flag)
            assert now | {"choices": None} == was | {"choices": None}, (name, flag)
        added = new["flags"].keys() - old["flags"].keys()
        assert not any(new["flags"][flag]["required"] for flag in added), name


def test_exit_statuses(outputs):
    assert {line: outputs["statuses"][line] for line in RELEASED["statuses"]} == RELEASED[
        "statuses"
    ]


def test_file_names(outputs):
    assert not set(RELEASED["files"]) - set(outputs["files"])


def test_json_keys_and_the_kinds_of_their_values(outputs):
    for name, old in RELEASED["json"].items():
        assert_same_shape(old, outputs["json"][name], name)


def test_new_columns_go_at_the_end(outputs):
    for name, old in RELEASED["tables"].items():
        assert outputs["tables"][name][: len(old)] == old, name
