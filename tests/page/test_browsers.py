"""What the other tests of the page rely on, in each browser."""

import pytest

pytestmark = pytest.mark.firefox

PAGE = """<!doctype html><input type="file"><button>Save</button><script>
  let clicks = 0;
  document.querySelector("button").onclick = () => {
    const href = URL.createObjectURL(new Blob([`é${clicks++}`], { type: "image/svg+xml" }));
    Object.assign(document.createElement("a"), { href, download: "saved.svg" }).click();
  };
  onpagehide = () => localStorage.setItem("left", "yes");
</script>"""


def test_files_are_saved_in_a_burst_and_can_be_chosen(visit, download):
    page = visit(PAGE)
    assert [download(page, "button").decode() for _ in range(12)] == [f"é{n}" for n in range(12)]
    page.set_input_files("input", __file__)
    chosen = page.evaluate("document.querySelector('input').files[0].text()")
    assert chosen.startswith(f'"""{__doc__}')


@pytest.mark.parametrize("turn", [1, 2])
def test_storage_starts_empty_and_outlasts_a_reload_and_a_new_run(visit, turn):
    page = visit(PAGE)
    assert page.evaluate("localStorage.length + sessionStorage.length") == 0
    page.evaluate("localStorage.mark = sessionStorage.mark = 'accept'")
    page.reload()
    assert visit(f"{PAGE} again").evaluate("localStorage.mark") == "accept"
