import logging
from types import SimpleNamespace

import pytest

from taxcord import UsageError
from taxcord.project.batches.tasks import Inputs, Task
from taxcord.read.trees import stream


def job(tree_number=None):
    options = SimpleNamespace(tree_number=tree_number, encoding=None)
    return SimpleNamespace(prepared=SimpleNamespace(options=options))


def places(inputs, tree_number=None):
    return [
        str(task.place) if isinstance(task, Task) else f"{task[0]}: {task[1].cause}"
        for task in inputs.tasks(job(tree_number))
    ]


def test_each_file_has_its_own_burn_in():
    inputs = Inputs({"a": "(a,b);" * 4, "b": "(a,b);" * 2}, 0.5)
    assert places(inputs) == ["a, tree 3", "a, tree 4", "b, tree 2"]
    assert inputs.expected == 3


def test_a_file_that_is_all_burn_in_does_not_lose_the_others():
    assert places(Inputs({"a": "(a,b);" * 2, "b": "(a,b);" * 3}, 2)) == [
        "a: holds 2 trees, so a burn-in of 2 leaves none",
        "b, tree 3",
    ]


def test_a_fault_does_not_lose_the_trees_before_it():
    inputs = Inputs({"a": "#NEXUS\nbegin trees; tree t = (a,b); tree u = ; end;", "b": "(a,b);"})
    assert places(inputs) == ["a, tree 1", "a: this TREE command has no tree", "b, tree 1"]
    assert inputs.expected == 3


def test_a_tree_number():
    trees = {"a": "(a,b);" * 3, "b": "(a,b);"}
    assert places(Inputs(trees), 2) == ["a, tree 2", "b: holds 1 tree, so there is no tree 2"]
    with pytest.raises(UsageError, match="either --tree-number or --burn-in"):
        places(Inputs(trees, 1), 2)


def test_many_files_share_a_note(caplog):
    caplog.set_level(logging.INFO)
    places(Inputs(["(a,b);" * 3] * 100, 1))
    assert caplog.messages[4:] == ["96 more files: dropped 96 of 288 trees as burn-in"]


def test_the_number_of_trees_is_estimated_early(monkeypatch):
    monkeypatch.setattr(stream, "_BLOCK", 5000)
    inputs = Inputs("(a,b);\n" * 10_000, 100)
    next(inputs.tasks(job()))
    assert 9000 < inputs.expected < 11_000
