"""The page's modules in Node, without a browser."""

import json
import re
import shutil
import subprocess

import pytest

from tests.support.data import PROJECT

PAGE = PROJECT / "src/taxcord/write/report/page"

needs_node = pytest.mark.skipif(not shutil.which("node"), reason="Node is not installed")

_PRELUDE = f"""
import {{ readFileSync }} from "node:fs";
const {{ data, given }} = JSON.parse(readFileSync(0, "utf8"));
const ruler = {{ measureText: (text) => ({{ width: 6 * text.length }}) }};
globalThis.document = {{
  getElementById: () => ({{ textContent: data }}),
  createElement: () => ({{ getContext: () => ruler }}),
}};
const load = (name) => import(`{PAGE.as_uri()}/${{name}}`);
"""


def data_of(report):
    """The text of the JSON in a report."""
    return re.search(r'<script type="application/json" id="data">(.*?)</script>', report)[1]


def run_in_node(body, report=None, given=None):
    """What the body of a function returns. It has `given`, and `await load("model.js")`."""
    script = f"{_PRELUDE}console.log(JSON.stringify(await (async () => {{ {body} }})()));"
    done = subprocess.run(
        ["node", "--input-type=module", "--eval", script],
        input=json.dumps({"data": report and data_of(report), "given": given}),
        capture_output=True,
        encoding="utf-8",
        timeout=120,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)
