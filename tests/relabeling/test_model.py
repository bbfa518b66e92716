"""The probability that a label is wrong, against the formulas worked for one unit at a time."""

import math
import random
from statistics import geometric_mean, mean, median_high
from types import SimpleNamespace

import numpy as np
import pytest

from taxcord.repair.records import fitting
from taxcord.repair.records.choices import (
    PRIOR_COEFFICIENTS,
    Candidates,
    Examples,
    prior,
    probabilities,
)
from taxcord.repair.records.fitting import Model
from taxcord.repair.records.mistakes import UNIQUE_NAMES, Rates, share_of_labels
from taxcord.repair.records.surroundings import LabeledTree, Neighborhood, Surroundings
from tests.relabeling.cases import (
    dataset_of,
    distance,
    flags,
    leaves_of,
    random_dataset,
    seeds,
    tree_of,
)

RATES = Rates(anywhere=0.03, by_level=np.array([0.02, 0.05, 0.1]), nearby=0.3, clades=0.4)


def labeled_tree(dataset):
    forced = np.zeros((len(dataset.taxonomy.ranks), len(dataset.tree.leaves)), np.bool_)
    return LabeledTree(dataset.tree, dataset.taxonomy, forced)


def slow_features(taxa, reaches, sizes, stem, width):
    def log_length(length):
        return math.log(max(length, 0) + 0.02)

    unresolved = min(max(width - 3, 0), 1)
    logs = [log_length(reach[0]) for reach in reaches]
    nearest = min((log for log, taxon in zip(logs, taxa, strict=True) if taxon >= 0), default=99)
    for (to_leaf, to_span, steps), size, log in zip(reaches, sizes, logs, strict=True):
        gap, steps = to_span - stem[1], max(steps - stem[2], 0)
        beside = max(1 - 2 * steps, 0) if unresolved == 1 else 0
        gap, steps = gap + beside * (to_leaf - to_span), steps + beside
        yield {
            "distance": log,
            "lag": max(log - nearest, 0) ** 2,
            "gap": log_length(gap),
            "steps": math.log1p(steps),
            "inside": max(1 - steps, 0),
            "size": math.log(size or 1),
            "single": size == 1,
            "size by steps": min(math.log(size or 1), 3) * math.log1p(steps),
        }
    yield {"new": 1, "new by stem": log_length(stem[1]), "new by polytomy": unresolved}


def test_candidates_have_their_features_and_a_share_by_them():
    rng, count = np.random.default_rng(1), 40
    taxa, sizes = rng.integers(-1, 2, (4, count)), rng.choice([0, 1, 2, 50], (4, count))
    reaches, stems = rng.uniform(0, 2, (3, 4, count)), rng.uniform(0, 1, (3, count))
    widths = rng.choice([2.5, 3, 3.5, 4, 6], count)
    found = Candidates(taxa, np.float32(reaches), sizes, np.float32(stems), np.float32(widths))
    offered = found.offered(np.array([0, 1]), np.zeros(count, np.int32))
    features, shares = found.features(), found.shares(offered, prior())
    assert probabilities(features, offered, prior()) == pytest.approx(shares, abs=1e-5)
    for n in range(count):
        rows = slow_features(taxa[:, n], reaches[..., n].T, sizes[:, n], stems[:, n], widths[n])
        rows = np.array([[row.get(name, 0) for name in PRIOR_COEFFICIENTS] for row in rows])
        assert features[..., n] == pytest.approx(rows.T, abs=1e-3)
        odds = np.exp(rows @ prior()) * [*(taxa[:, n] == 0), True]
        assert shares[:, n] == pytest.approx(odds / odds.sum(), abs=1e-4)


@seeds(8)
def test_distances_are_means_over_a_unit_and_relative_to_the_usual_one_between_taxa(seed):
    dataset = random_dataset(seed, 14, ("family", "genus"), gaps=0)
    tree, colors = dataset.tree, dataset.taxonomy.ranks[1].colors
    known, trusted = labeled_tree(dataset), np.arange(14) % 5 != 2
    around = Neighborhood(Surroundings(known, trusted, known.units), 1)
    found = around.candidates(slice(None))

    def nearest(leaf, others):
        return min(distance(tree, *tree.leaves[[leaf, n]]) for n in others)

    taxa = [np.flatnonzero(trusted & (colors == color)) for color in set(colors[trusted])]
    scales, least = [], np.full(len(known.units), np.inf)
    for unit, node in enumerate(known.units.nodes):
        for slot in 1 + np.flatnonzero(found.taxa[1:, unit] >= 0):
            others = np.flatnonzero(trusted & (around.level.taxa == found.taxa[slot, unit]))
            way = mean(nearest(leaf, others) for leaf in leaves_of(tree, node))
            scales.append(way / found.reaches[0, slot, unit])
            least[unit] = min(least[unit], way)
            assert found.sizes[slot, unit] == len(others)
    if len(taxa) > 1:
        usual = geometric_mean(geometric_mean(least[own]) for own in taxa)
        assert scales == pytest.approx([usual] * len(scales), rel=1e-3)


def test_a_short_branch_is_less_than_a_step_and_widens_the_fork_beside_it():
    """The two branches of the root are one of length 4, and so are the two above `e`."""
    tree = tree_of("(((a:1,b:1):0.1,c:2):1,(d:8,(e:1):3):3);")
    known = labeled_tree(dataset_of(tree, [(name,) for name in "ABCDE"]))
    short = median_high([0.1, 4, 4, 4]) / 2
    step = {length: 1 - math.exp(-length / short) for length in (0.1, 1, 2, 4, 8)}
    assert known.pendants * 8 == pytest.approx([1, 1, 2, 8, 4])
    assert known.widths[tree.leaves[[0, 2]]] == pytest.approx(
        [4 - step[0.1], 5 - step[0.1] - step[4]]
    )
    lengths, steps = known.ruler.between(tree.leaves, np.zeros(5, np.int32))
    assert lengths * 8 == pytest.approx([2.1, 2.1, 3, 11, 7])
    assert steps[0] + steps[4] == pytest.approx(step[1] + step[0.1] + 2 * step[4])


def slow_factors(known, trusted, depth):
    """By unit, what one level adds to each explanation of its label."""
    level, units = known.levels[depth], known.units
    around = Neighborhood(Surroundings(known, trusted, units), depth)
    found = around.candidates(slice(None))
    shares = found.shares(found.offered(level.parents, level.parents[around.taxa]), prior())
    parents = known.levels[depth - 1].taxa if depth else known.labeled
    labels = [taxon for taxon in level.taxa.tolist() if taxon >= 0]
    unique = sum(labels.count(taxon) == 1 for taxon in labels) / len(labels) / 2 + 0.001
    for unit, (first, size) in enumerate(zip(units.firsts, units.sizes, strict=True)):
        taxon, partner = level.taxa[first], around.partners[unit]
        own, *others, new = shares[:, unit].tolist()
        fellows, cousins = labels.count(taxon) - size, np.sum(parents == parents[first]) - size
        is_judged = taxon >= 0 and not (size > max(fellows, 1) and partner < 0)
        one = SimpleNamespace(right=1, anywhere=0, sibling=0, nearby=0, following=1)
        one.first, one.partner, one.is_judged = new, partner, is_judged
        if is_judged and not level.implied[taxon]:
            steps = max(found.steps_to_span()[0, unit], 1)
            slip = 0 if known.ruler.tree.has_lengths else 0.002 / 2 ** (steps - 1)
            one.right = own + slip if own else new
            name = fellows / cousins if fellows else UNIQUE_NAMES
            name = name if own else min(name, UNIQUE_NAMES)
            truths = [*zip(others, found.sizes[1:, unit], strict=True), (new * (own > 0), 0)]
            for place, (truth, its_size) in enumerate(truths):
                outside = max(cousins - its_size, fellows) / cousins if fellows else 1
                rest = own + sum(others[:place] + others[place + 1 :])
                one.anywhere += truth * name
                one.sibling += truth * name / outside
                one.nearby += truth * own / rest if own else 0
            if cousins:
                one.following = fellows / cousins * (1 - unique) if fellows else unique
        yield one


def slow_blame(factors, rate):
    """By kind of mistake and level: the likelihood that it gave the label."""
    blame = np.zeros((3, len(factors)))
    for depth, one in enumerate(factors):
        drawn = math.prod(above.following for above in factors[:depth])
        kinds = (
            one.anywhere * drawn * RATES.anywhere,
            one.sibling * RATES.by_level[depth] * (1 - RATES.nearby),
            one.nearby * RATES.by_level[depth] * RATES.nearby,
        )
        blame[:, depth] = np.array(kinds) * math.prod(above.right for above in factors[:depth])
        blame[:, depth] *= math.prod(below.following for below in factors[depth + 1 :])
    return blame * rate


def slow_chances(units, factors, blames, trusted, protected):
    members = [slice(a, a + size) for a, size in zip(units.firsts, units.sizes, strict=True)]
    is_safe = [protected[own].any() for own in members]
    wrong = [0 if safe else one.sum() for one, safe in zip(blames, is_safe, strict=True)]
    remote = [0 if safe else one[:2].sum() for one, safe in zip(blames, is_safe, strict=True)]
    right = [math.prod(one.right for one in own) for own in factors]
    chances = [w / (w + r) for w, r in zip(wrong, right, strict=True)]
    pairs, told = {}, []
    for unit, own in enumerate(factors):
        for depth, one in enumerate(own):
            other, met = pairs.get(unit, (-1, None))
            if one.partner not in (-1, other) and (met is None or one.right < own[met].right):
                pairs[unit] = one.partner, depth
    for unit, (other, met) in pairs.items():
        ours, theirs = (
            own[met].first * math.prod(one.right for one in own[:met])
            for own in (factors[unit], factors[other])
        )
        both = remote[unit] * remote[other] * UNIQUE_NAMES
        total = wrong[unit] * theirs + wrong[other] * ours + both + right[unit] * theirs
        chances[unit] = (wrong[unit] * theirs + both) / total
        if not trusted[members[unit]].any() and pairs.get(other, [-1])[0] != unit:
            told.append((other, (wrong[other] * ours + both) / total))
    for other, chance in told:
        chances[other] = max(chances[other], chance)
    for unit, above in enumerate(units.enclosing):
        if above >= 0 and not trusted[members[above]].any() and factors[above][-1].is_judged:
            chances[unit] = 0
    return chances


@seeds(20)
def test_the_probabilities_and_the_next_rates_follow_bayes_rule(seed):
    rng, count = random.Random(seed), 24
    known = labeled_tree(random_dataset(seed, count, lengths=rng.random() < 0.6))
    doubted = {n + step for n in rng.sample(range(count), 3) for step in range(rng.randint(1, 3))}
    trusted, protected = known.labeled & ~flags(count, doubted), flags(count, [seed % count])
    units, model = known.units, Model(known, protected)
    likelihoods = model.assess(trusted, units)
    factors = list(zip(*(slow_factors(known, trusted, depth) for depth in range(3)), strict=True))
    struck = np.where(units.sizes > 1, RATES.clades, 1)
    blames = list(map(slow_blame, factors, struck))
    chances = slow_chances(units, factors, blames, trusted, protected)
    cases = [chance * one / (one.sum() or 1) for chance, one in zip(chances, blames, strict=True)]
    for leaf, found in enumerate(likelihoods.by_leaf(RATES).T):
        holders = np.flatnonzero((units.firsts <= leaf) & (leaf < units.firsts + units.sizes))
        culprit = max(holders, key=chances.__getitem__)
        assert found == pytest.approx(cases[culprit].sum(axis=0), rel=1e-3, abs=1e-9)

    labels = np.array([np.sum(level.taxa >= 0) for level in known.levels])
    clades = np.sum(known.labeled[units.firsts[count:]])
    anywhere, sibling, nearby = sum(cases[:count])
    after = likelihoods.estimate(RATES, labels, clades)
    assert after.anywhere == pytest.approx((anywhere.sum() + 0.5) / (labels[0] + 20), rel=1e-3)
    assert after.by_level == pytest.approx((sibling + nearby + 0.5) / (labels + 20), rel=1e-3)
    near = (nearby.sum() + 1) / (nearby.sum() + sibling.sum() + 2)
    expected = clades * sum(chances[:count]) / (labels[0] + 20)
    assert (after.nearby, after.clades) == pytest.approx(
        (near, (sum(chances[count:]) + 0.2) / (expected + 1)), rel=1e-3
    )
    rates = model.rates
    for _ in range(3):
        rates = likelihoods.estimate(rates, labels, clades)
    model.learn_rates(likelihoods)
    assert model.rates.clades == pytest.approx(rates.clades)


@pytest.mark.parametrize(("leaves", "rate"), [(30, 0.01), (10_000, 0.005)])
def test_each_rate_starts_as_half_a_case_but_not_near_zero(leaves, rate):
    start = Rates.prior(2, leaves)
    assert [start.anywhere, *start.by_level] == pytest.approx([rate] * 3)


def test_the_tree_is_blamed_for_the_excess_on_long_branches_but_for_one_case():
    """The mean branch is 1, so the excesses are 2, 2, 2 and 4. The last leaf has no label."""
    pendants = np.array([4, 4, 4, 6, *[0.5] * 35, 4.5])
    discordant = np.array([1, 0.9, 0.8, 1, 1, *[0] * 35])
    shares = share_of_labels(discordant, pendants, np.arange(40) < 39)
    misplaced = discordant @ (1 - shares) - 1
    rate = (discordant.sum() - misplaced + 0.5) / 39
    exposure = np.array([4, 4, 4, 16, *[0] * 36]) / 28
    assert misplaced > 1 and shares == pytest.approx(rate / (rate + misplaced * exposure))
    assert (share_of_labels(flags(40, [3]) * 1.0, pendants, pendants > 0) == 1).all()


def test_examples_stand_for_all_leaves_but_the_cut_counts_as_a_few(monkeypatch):
    monkeypatch.setattr(fitting, "_SAMPLE", 400)
    leaves = np.arange(1100)
    labeled, doubtful, cut = leaves < 1000, leaves < 100, leaves < 40
    weights = fitting._example_weights(labeled, doubtful, cut, np.full(1100, 0.25))
    assert weights[cut] == pytest.approx((3 + 3) / (40 * 0.75))
    assert weights[40:].tolist() == [1] * 60 + [3, 0, 0] * 300 + [0] * 100
    assert fitting._example_weights(labeled, doubtful, leaves < 2, np.zeros(1100))[0] == 1


def test_an_example_counts_as_far_as_it_and_its_partner_are_right():
    units = labeled_tree(dataset_of(tree_of("(a,b,c,d,e);"), [(n,) for n in "ABCDE"])).units
    chance, weights = np.array([0.25, 0.5, 0.75, 0.5, 0.1]), np.array([1, 2, 1, 0.5, 0])
    chosen, found = fitting._teachers(units, np.array([1, 0, 1, -1, -1]), weights, chance)
    assert (chosen.tolist(), found.tolist()) == ([0, 1, 2, 3], [0.25, 0.5, 0, 0.25])


@pytest.mark.parametrize(
    ("chances", "cut", "untrusted", "protected", "suspect"),
    [
        ((0.9, 0.1), [], [], [], 0),
        ((0.6, 0.9), [0], [], [], 1),
        ((0.9, 0.9001), [0], [], [], 0),
        ((0.9, 0.9), [], [], [], 1),
        ((0.9, 0.1), [], [1], [], None),
        ((0.9, 0.1), [], [], [1], None),
        ((0.4, 0.1), [], [], [], None),
    ],
)
def test_two_sisters_share_the_blame(chances, cut, untrusted, protected, suspect):
    known = labeled_tree(dataset_of(tree_of("((a,b),c,(d,e));"), [(n,) for n in "ABABA"]))
    odds, wrong = np.array([0.5, 0.25, 0, 0, 0]), np.array([[*chances, 0.7, 0, 0]])
    expected = wrong[0].copy()

    def assess(trusted, units):
        assert trusted.tolist() == [False, False, False, True, True]
        assert {0, 1} <= set(units.leaves)
        return SimpleNamespace(by_leaf=lambda _: np.array([odds / (1 + odds)]))

    model = SimpleNamespace(
        labeled_tree=known, protected=flags(5, protected), assess=assess, rates=RATES
    )
    fitting._weigh_rivals(model, wrong, ~flags(5, untrusted), flags(5, cut))
    if suspect is not None:
        a, b, before = odds[suspect], odds[1 - suspect], chances[suspect]
        total = 1.5 * a + b + a * b + a * (1 - before) / before
        expected[[suspect, 1 - suspect]] = (1.5 * a + a * b) / total, (b + a * b) / total
    assert wrong[0] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("chances", "verdicts"),
    [
        ([0.1, 0.1, 0.1], [False, True, True]),
        ([0.9, 0.4, 0.45], [False, False, False]),
        ([0.9, 0.4, 0.2, 0.2], [False, False, False, True]),
        ([0.9, 0.01, 0.999, 0.001, 0.9999], [False, False, True, False, True]),
    ],
)
def test_doubt_is_remembered_and_rounds_end_once_nothing_changes(monkeypatch, chances, verdicts):
    """The first leaf is cut, and gets these chances in turn."""
    lineages = [(name,) for name in "AAAABBBB"]
    known, rounds = labeled_tree(dataset_of(tree_of("(a,b,c,d,(e,f,g,h));"), lineages)), []

    def assess(_, trusted, units, training):
        wrong = np.array([[chances[len(rounds)], *[0] * 7]])
        rounds.append((trusted[0], training is not None))
        assert trusted[1:].all()
        return SimpleNamespace(by_leaf=lambda _: wrong)

    monkeypatch.setattr(Model, "assess", assess)
    monkeypatch.setattr(Model, "learn_rates", lambda *_: None)
    fit = fitting.fit_model(known, flags(8, [0]), flags(8, []))
    assert rounds == [(verdict, n > 0) for n, verdict in enumerate(verdicts)]
    assert fit.wrong[0, 0] == chances[-1]


def test_only_the_second_round_judges_all_and_the_doubtful_stay_in_view(monkeypatch):
    """Leaf 1 is cut, leaf 8 is its partner, and the second round finds a doubt about leaf 4."""
    lineages, rounds = [(name,) for name in "ABAAAAAAB"], []
    known = labeled_tree(dataset_of(tree_of("(a,b,c,d,e,f,g,h,i);"), lineages))

    def assess(_, trusted, units, training):
        rounds.append(units.leaves.tolist())
        wrong = np.array([flags(9, [4]) * 0.002 * (len(rounds) == 2)])
        return SimpleNamespace(by_leaf=lambda _: wrong[:, units.leaves])

    monkeypatch.setattr(fitting, "_SAMPLE", 4)
    monkeypatch.setattr(Model, "assess", assess)
    monkeypatch.setattr(Model, "learn_rates", lambda *_: None)
    fitting.fit_model(known, flags(9, [1]), flags(9, []))
    assert rounds == [[0, 1, 4, 7, 8], list(range(9)), [0, 1, 3, 4, 6, 8]]


@seeds(6)
def test_the_coefficients_are_fitted_to_the_leaves_that_have_weight_and_a_choice(seed):
    known = labeled_tree(random_dataset(seed, 24, gaps=0.2))
    weights, model = np.arange(24) % 4 / 2, Model(known, flags(24, []))
    model.assess(known.labeled, known.units, (weights, np.zeros(24)))
    for depth, level in enumerate(known.levels):
        around = Neighborhood(Surroundings(known, known.labeled, known.units), depth)
        found, taxa = around.candidates(slice(24)), level.taxa
        offered = found.offered(level.parents, level.parents[taxa])
        counted = weights * (taxa >= 0) * ~level.implied[taxa]
        expected = Examples(found.features(), offered, counted).fit(prior(), prior())
        assert model.coefficients[depth] == pytest.approx(expected, abs=1e-3)


def test_a_unit_sees_its_own_taxon_and_the_trusted_tree_from_its_leaves():
    """The nearest other taxon is 8 away from every trusted leaf. The unit is (a,b)."""
    tree = tree_of("((((a:1,b:3):2,c:1):1,d:2):2,(e:2,f:2):2,g:4);")
    known = labeled_tree(dataset_of(tree, [(name,) for name in "AAAABBC"]))
    view = Surroundings(known, flags(7, range(2, 7)), known.units)
    found = Neighborhood(view, 0).candidates([list(known.units.nodes).index(3)])
    assert found.reaches[:2, 0, 0] * 8 == pytest.approx([2 + 2 + 1, 2 + 2])
    assert found.stems[:2, 0] * 8 == pytest.approx([2 + 2 + 1, 2 + 2])
    assert (found.taxa[0, 0], found.sizes[0, 0]) == (0, 2)
