import csv
import random

from click.testing import CliRunner

from benchmarks.paper_figures import main


def write_dataset(folder, newick, colors):
    folder.mkdir()
    (folder / "tree.nwk").write_text(newick)
    rows = "".join(f"{leaf}\t{color}\n" for leaf, color in colors.items())
    (folder / "lineages.tsv").write_text(f"name\tgenus\n{rows}")


def test_figures_and_table_mark_what_did_not_finish(tmp_path):
    easy = {"a1": "A", "a2": "A", "b1": "B", "b2": "B"}
    write_dataset(tmp_path / "easy", "((a1,b1),(a2,b2));", easy)
    rng, ladder = random.Random(1), "t0"
    for number in range(1, 200):
        ladder = f"({ladder},t{number})"
    write_dataset(
        tmp_path / "hard", f"{ladder};", {f"t{n}": f"G{rng.randrange(25)}" for n in range(200)}
    )
    output = tmp_path / "out"
    options = ["-o", str(output), "--time-limit", "0.2", "--max-beta", "30"]
    done = CliRunner().invoke(main, [str(tmp_path), *options])
    assert done.exit_code == 0, done.output
    assert "recursion: finished 1 of 2" in done.stdout
    table = csv.DictReader((output / "timings.tsv").read_text().splitlines(), delimiter="\t")
    rows = {(row["dataset"], row["method"]): row for row in table}
    assert [rows["easy", "branch-and-bound"][key] for key in ("beta", "tau", "kept")] == list("223")
    assert rows["hard", "recursion"]["finished"] == "no"
    for name in ("paper-badness.png", "paper-timings.png"):
        assert (output / name).read_bytes().startswith(b"\x89PNG")


def test_a_folder_without_trees_is_an_error(tmp_path):
    done = CliRunner().invoke(main, [str(tmp_path), "-o", str(tmp_path / "out")])
    assert done.exit_code == 1
    assert "holds no file named tree.*" in done.stderr
    assert not (tmp_path / "out").exists()
