"""The scorer, the fitting and the shipped weights, on published revisions."""

import runpy

import numpy as np
import pytest

import taxcord
from benchmarks.revisions import fitting, rivals, scores, sets
from taxcord.repair.taxa import weights
from tests.support.build import needs_compiled
from tests.support.data import SHARED, needs_shared


def test_the_measures_of_confidence():
    rows = [(0.1, False), (0.2, True), (0.2, False), (0.6, False), (0.9, True)]
    assert scores.auc(rows) == pytest.approx((1.5 + 3) / 6)
    assert scores.calibration_gap(rows) == pytest.approx((0.1 + 0.8 + 0.2 + 0.6 + 0.1) / 5)


def test_the_regression_finds_the_weights_that_made_the_data():
    rng = np.random.default_rng(1)
    values = rng.normal(size=4000)
    upheld = rng.random(4000) < 1 / (1 + np.exp(1 - 2 * values))
    rows = [("birds", {"any": 1, "x": x}, y) for x, y in zip(values, upheld, strict=True)]
    assert fitting.fit_confidence(["any", "x"], rows) == pytest.approx(
        {"any": -1, "x": 2}, abs=0.15
    )


@pytest.fixture(scope="module")
def birds():
    return next(data for data in sets.real_sets(SHARED) if data.name == "birds")


def repaired(data, folder, **options):
    taxcord.revise(data.tree, data.earlier, **options).write_corrected(folder / "new.tsv")
    return sets.read_names(folder / "new.tsv")["genus"]


@needs_compiled
@needs_shared
def test_the_genera_of_birds_beat_the_rival_by_the_published_judge(birds, tmp_path):
    judge = runpy.run_path(str(SHARED / "tools" / "against_later.py"))["judge"]
    given, truth, found = birds.given["genus"], birds.truth["genus"], []
    experts = scores.Experts(given, truth)
    repairs = [
        rivals.best_clades(birds)["genus"],
        *(repaired(birds, tmp_path, strong=one) for one in (False, True)),
    ]
    for names in repairs:
        counts = {"parted": tuple(experts.parting(names)), "merged": tuple(experts.merging(names))}
        assert counts == judge(given, names, truth)
        found.append(scores.f1(counts["parted"]))
    assert 0.5 < found[0] < found[1] < found[2] > 0.62


@needs_compiled
@needs_shared
def test_weights_fitted_to_mammals_serve_for_birds(birds, tmp_path, monkeypatch):
    mammals = next(data for data in sets.real_sets(SHARED) if data.name == "mammals")
    monkeypatch.setattr(weights, "CLADE", fitting.fit_clades(list(fitting.lessons_of(mammals))))
    experts = scores.Experts(birds.given["genus"], birds.truth["genus"])
    assert scores.f1(experts.parting(repaired(birds, tmp_path, strong=True))) > 0.58
