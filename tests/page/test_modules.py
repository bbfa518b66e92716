"""The unit tests of the page's logic, which are in `unit/`, and the linking of its modules."""

import graphlib
import subprocess
from pathlib import Path

import pytest

from taxcord.write.report.script import link_modules
from tests.support.node import needs_node, run_in_node

UNITS = sorted(Path(__file__).with_name("unit").glob("*.test.js"))


@needs_node
@pytest.mark.parametrize("file", UNITS, ids=lambda file: file.name)
def test_unit(file):
    done = subprocess.run(["node", file], capture_output=True, text=True, timeout=120, check=False)
    assert done.returncode == 0, done.stdout + done.stderr


@needs_node
def test_linked_modules_run_once_in_order_and_keep_their_names_to_themselves():
    sources = {
        "main.js": 'import { two } from "./in/b.js";\nimport {\n  log as seen,\n} from "./a.js";\n'
        "const own = 3;\ngiven.push(...seen, two(), own, typeof hidden);\n",
        "in/b.js": 'import { log } from "../a.js";\nconst own = 2;\nlog.push("b");\n'
        "function hidden() {}\nexport function two() {\n  return own;\n}\n",
        "a.js": 'export const log = ["a"];\n',
    }
    script = link_modules("main.js", sources.__getitem__)
    assert run_in_node(f"{script}return given;", given=[]) == ["a", "b", 2, 3, "undefined"]


@pytest.mark.parametrize(
    ("source", "error"),
    [
        ("export default 1;", ValueError),
        ("export let changing = 1;", ValueError),
        ('import * as all from "./a.js";', ValueError),
        ('import { own } from "./main.js";', graphlib.CycleError),
    ],
)
def test_what_cannot_be_linked_is_refused(source, error):
    with pytest.raises(error):
        link_modules("main.js", lambda name: source)
