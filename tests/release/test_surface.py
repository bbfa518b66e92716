"""The surface of a release may be added to. Nothing may leave it, change or move."""

import json
import pickle
import shutil
from contextlib import chdir
from pathlib import Path

import pytest

import taxcord
from taxcord.cli.main import cli
from taxcord.rppr.cli import main as rppr
from tests.release import surface

RELEASES = {
    folder: json.loads((folder / "surface.json").read_bytes())
    for folder in sorted(Path(__file__).parent.glob("v*"))
}


def each_of(section):
    return pytest.mark.parametrize(
        ("name", "old"),
        [
            pytest.param(name, old, id=f"{folder.name}-{name}")
            for folder, released in RELEASES.items()
            for name, old in released[section].items()
        ],
    )


@pytest.fixture(scope="module", params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.fixture(scope="module")
def released(release):
    return RELEASES[release]


@pytest.fixture(scope="module")
def outputs(release, released, tmp_path_factory):
    programs = (line.split(" ", 1) for line in released["statuses"])
    lines = [line for program, line in programs if program == "taxcord"]
    with chdir(shutil.copytree(release / "inputs", tmp_path_factory.mktemp("surface") / "in")):
        return surface.describe_outputs(rppr.run, lines)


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


@each_of("callables")
def test_every_call_still_binds_and_keeps_its_defaults(name, old):
    new = json.loads(json.dumps(surface.describe_callables()[name]))
    positional = [one for one in old if one["kind"].startswith("POSITIONAL")]
    assert [one["name"] for one in new[: len(positional)]] == [one["name"] for one in positional]
    by_name = {one["name"]: one for one in new}
    for one in old:
        assert one.items() <= by_name.pop(one["name"]).items()
    added = [one for one in by_name.values() if not one["kind"].startswith("VAR")]
    assert all("default" in one for one in added)


@pytest.mark.parametrize("name", ["check", "root", "relabel", "prune", "batch", "revise", "export"])
def test_every_function_takes_every_input_keyword(name, release, released):
    keywords = dict.fromkeys(released["input_keywords"]) | {"literal": False}
    function, package = getattr(taxcord, name), release / "inputs" / "small.refpkg"
    assert function(package, **keywords) == function(package)


@pytest.mark.parametrize("name", ["check", "relabel", "revise", "prune", "export"])
def test_results_can_still_be_pickled(name, release):
    result = getattr(taxcord, name)(*(release / "inputs" / one for one in surface.EXAMPLE.split()))
    assert pickle.loads(pickle.dumps(result)) == result


@each_of("classes")
def test_attributes_and_methods(name, old):
    new = surface.describe_classes()[name]
    assert set(old["members"]) <= set(new["members"])
    assert set(old["bases"]) <= set(new["bases"])
    assert_in_order(old["fields"], new["fields"], name)


def test_commands_and_flags(released):
    commands = surface.describe_commands("taxcord", cli)
    commands |= surface.describe_commands("taxcord-rppr", rppr.cli)
    for name, old in released["commands"].items():
        new, count = commands[name], len(old["arguments"])
        assert new["arguments"][:count] == old["arguments"], name
        assert not any(one["required"] for one in new["arguments"][count:]), name
        for flag, was in old["flags"].items():
            now = new["flags"][flag]
            assert set(was.get("choices", ())) <= set(now.get("choices", ())), (name, flag)
            assert now | {"choices": None} == was | {"choices": None}, (name, flag)
        added = new["flags"].keys() - old["flags"].keys()
        assert not any(new["flags"][flag]["required"] for flag in added), name


def test_exit_statuses(outputs, released):
    assert {line: outputs["statuses"][line] for line in released["statuses"]} == released[
        "statuses"
    ]


def test_file_names(outputs, released):
    assert not set(released["files"]) - set(outputs["files"])


def test_json_keys_and_the_kinds_of_their_values(outputs, released):
    for name, old in released["json"].items():
        assert_same_shape(old, outputs["json"][name], name)


def test_new_columns_go_at_the_end(outputs, released):
    for name, old in released["tables"].items():
        assert outputs["tables"][name][: len(old)] == old, name
