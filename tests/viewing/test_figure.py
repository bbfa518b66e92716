import random
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.colors import to_hex

from taxcord import UsageError
from taxcord.cli.main import cli
from taxcord.write import figure
from taxcord.write.figure.labels import choose_callouts, spread
from taxcord.write.scene import Status, scene_of
from taxcord.write.scene.palette import HUES, RED
from taxcord.write.trees.newick import format_newick
from tests.support.data import EXAMPLE_TAXONOMY, EXAMPLE_TREE
from tests.support.trees import random_nested, tree_from_nested
from tests.support.viewing import (
    AWKWARD_NAMES,
    awkward_discord,
    discord_of,
    example_discord,
    ladder_discord,
)

LAYOUTS = ["rectangular", "circular"]


def plot(*arguments):
    return CliRunner().invoke(
        cli, list(map(str, ["plot", EXAMPLE_TREE, EXAMPLE_TAXONOMY, *arguments]))
    )


def svg_texts(path):
    return {text.text for text in ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text")}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_small_tree_names_every_leaf_and_the_forced_ones_in_red(layout):
    discord = example_discord()
    drawn = figure.draw(discord, "genus", layout)
    texts = drawn.axes[0].texts
    assert {text.get_text() for text in texts} >= {*discord.dataset.tree.leaf_names, "Listeria"}
    assert {t.get_text() for t in texts if t.get_color() == RED} == {"S_mitis_3", "L_innocua_3"}
    for text in texts:
        assert all(drawn.bbox.contains(*corner) for corner in text.get_window_extent().corners())


def test_a_large_tree_fits_a_page_and_its_labels_do_not_touch():
    drawn = figure.draw(ladder_discord(5000, taxon_size=40), None, "rectangular")
    assert (drawn.get_size_inches() < (8, 11)).all()
    texts = drawn.axes[0].texts
    assert {f"t{leaf}" for leaf in range(255, 5000, 250)} <= {text.get_text() for text in texts}
    assert len(texts) > 60
    assert min(text.get_fontsize() for text in texts) >= 7
    boxes = [text.get_window_extent().padded(-0.5) for text in texts]
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))


@pytest.mark.parametrize("seed", range(4))
def test_callouts_say_what_plain_counts_say(seed):
    rng = random.Random(seed)
    tree = tree_from_nested(random_nested(rng, 1500))
    taxa = [rng.choice([f"G{leaf // 150}"] * 20 + ["", "G0"]) for leaf in range(1500)]
    for start in rng.sample(range(1400), 6):
        taxa[start : start + 70] = [""] * 70
    taxa[600:750] = ["sparse", "", ""] * 50
    scene = scene_of(discord_of(tree, {"genus": taxa}))
    (layer,) = scene.layers
    layer.status[np.flatnonzero(layer.cut)[::5]] = Status.TIED_CUT
    callouts = choose_callouts(scene.tree, layer, gap=20)
    assert {callout.remark[-1:] for callout in callouts} >= {"%", "t"}
    for callout in callouts:
        rows = range(callout.first, callout.last + 1)
        own = [row for row in rows if taxa[row] == callout.name]
        if callout.cut:
            cut = [Status(layer.status[row]) for row in own if layer.cut[row]]
            assert callout.remark == f"{len(cut)} cut"
            assert (callout.color == RED) == (min(cut) >= Status.CUT)
        else:
            assert len(own) >= 0.75 * len(rows)
            assert bool(callout.remark) == (len(own) < len(rows))
            assert abs(int(callout.remark[:-1] or 100) - 100 * len(own) / len(rows)) < 1


def test_the_strip_of_a_large_tree_leaves_out_unlabeled_leaves():
    tree = tree_from_nested([f"t{leaf}" for leaf in range(2000)])
    taxa = ["A"] * 100 + [""] * 1799 + ["A"] * 50 + [""] + ["A"] * 50
    (axes,) = figure.draw(discord_of(tree, {"genus": taxa}), None, "rectangular").axes
    heights = [
        np.ptp(block[:, 1])
        for drawn in axes.collections
        if any(to_hex(color) in HUES for color in drawn.get_facecolor())
        for path in drawn.get_paths()
        for block in path.to_polygons(closed_only=False)
    ]
    assert np.divide(sorted(heights), max(heights)) == pytest.approx([0.5, 0.5, 1])
    texts = [text.get_text() for text in axes.texts]
    assert (texts.count("A"), texts.count("99%")) == (2, 1)
    assert any(text.startswith("A percentage is") for text in texts)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_smallest_trees_can_be_drawn(layout):
    for nested, taxa in ((["a"], "A"), (["a", "b"], ["A", ""])):
        for lengths in (None, lambda: "0"):
            discord = discord_of(tree_from_nested(nested, lengths), {"genus": taxa})
            texts = figure.draw(discord, None, layout).axes[0].texts
            assert {"a", "A"} <= {text.get_text() for text in texts}


@given(st.lists(st.integers(0, 99), min_size=1, max_size=20))
def test_spread_labels_keep_their_order_gaps_and_bounds(wanted):
    places = spread(sorted(wanted), 4, 100)
    assert (np.diff(places) > 4 - 1e-9).all()
    assert places[0] >= 0
    assert places[-1] <= 99 + 1e-9
    if (np.diff(sorted(wanted)) >= 4).all():
        assert list(places) == sorted(wanted)


def test_names_stay_text_and_files_repeat(tmp_path):
    for name in ("one.svg", "two.svg"):
        figure.save(figure.draw(awkward_discord(), None, "rectangular"), tmp_path / name)
    assert svg_texts(tmp_path / "one.svg") >= set(AWKWARD_NAMES)
    assert (tmp_path / "one.svg").read_bytes() == (tmp_path / "two.svg").read_bytes()


def test_a_figure_shows_itself_in_a_notebook():
    assert figure.draw(awkward_discord(), None, "circular")._repr_png_().startswith(b"\x89PNG")


def test_without_matplotlib_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setattr(figure, "find_spec", lambda name: None)
    with pytest.raises(UsageError, match="figures need matplotlib"):
        figure.draw(awkward_discord(), None, "circular")


@pytest.mark.parametrize(("name", "start"), [("f.pdf", b"%PDF"), ("f.PNG", b"\x89PNG")])
def test_the_command_draws_the_most_general_discordant_rank(name, start, tmp_path):
    done = plot("-o", tmp_path / name)
    assert (done.exit_code, done.stdout) == (0, "")
    assert done.stderr.endswith(f"phylum (--rank chooses another)\nSaved in {tmp_path / name}.\n")
    assert (tmp_path / name).read_bytes().startswith(start)


def test_the_command_draws_the_rank_asked_for(tmp_path):
    assert plot("--rank", "genus", "--layout", "circular", "-o", tmp_path / "f.svg").exit_code == 0
    assert "tree.nwk: genus" in svg_texts(tmp_path / "f.svg")


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("f.jpg", [], "must end in .svg, .pdf or .png"),
        ("f.svg", ["--rank", "genus", "--rank", "family"], "a figure shows one rank"),
    ],
)
def test_bad_usage_writes_nothing(name, options, message, tmp_path):
    done = plot("-o", tmp_path / name, *options)
    assert done.exit_code == 2
    assert message in done.stderr
    assert not list(tmp_path.iterdir())


def test_an_unproven_cut_is_drawn_as_such_and_exits_with_3(tmp_path):
    rng = random.Random(1)
    tree, taxa, drawn = (tmp_path / name for name in ("tree.nwk", "taxa.tsv", "f.svg"))
    tree.write_bytes(format_newick(tree_from_nested(random_nested(rng, 300))))
    taxa.write_text("name\tgenus\n" + "".join(f"t{i}\tG{rng.randrange(20)}\n" for i in range(300)))
    done = CliRunner().invoke(cli, ["plot", str(tree), str(taxa), "--time-limit=0", f"-o{drawn}"])
    assert done.exit_code == 3
    assert any("not proven to be the smallest" in text for text in svg_texts(drawn))
