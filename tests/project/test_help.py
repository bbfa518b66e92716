"""Every command's help groups its flags, and ends with examples that the command accepts."""

import shlex

import click
import pytest

from taxcord.cli.main import COMMANDS, cli


@pytest.mark.parametrize("name", COMMANDS)
def test_flags_are_grouped_and_the_examples_parse(name, command):
    text = command(name, "--help").output
    own, rest = text.split("What counts as agreement:")
    assert "--leaf-pattern" in rest.split("Reading the files")[1]
    assert "--leaf-pattern" not in own
    examples = text.split("Examples:")[1].replace("\\\n", "").strip().splitlines()
    assert examples
    for example in examples:
        program, called, *words = shlex.split(example.partition(" > ")[0], comments=True)
        assert (program, called) == ("taxcord", name)
        cli.get_command(click.Context(cli), name).make_context(name, words)


def test_commands_are_listed_in_the_order_of_the_work(command):
    listed = command("--help").output.split("Commands:")[1].split("Examples:")[0]
    assert [line.split()[0] for line in listed.strip().splitlines()][:6] == [
        *("inspect", "check", "root", "relabel", "revise", "export")
    ]
