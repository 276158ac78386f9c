import gzip
import json
import os
from pathlib import Path
from urllib.parse import quote

import pytest

ROOT = Path(__file__).parent.parent.parent
FIRST_CELL = (60, 155)
FILE_MENU, COPY_LINK, EXPORT_BUTTON, LOG_NORMAL = (26, 22), (50, 284), (889, 597), (533, 790)
MODEL = {
    "name": "<img src=x onerror=alert(1)> é",
    "lengths": [0.3, 0.7],
    "probabilities": [[0.8, 0.2], [0.2, 0.4]],
    "normalized": False,
    "iterations": 6,
    "nodes": 3000,
    "seed": 11,
}
# The sampler's other paths: tables larger than the cache, and rows too many to tabulate.
DEEP = {**MODEL, "iterations": 16, "nodes": 60_000, "probabilities": [[0.99, 0.55], [0.55, 0.45]]}
TAILS = {**MODEL, "iterations": 40, "probabilities": [[0.99, 0.9], [0.9, 0.8]]}


def link(address, model):
    return f"{address}#model={quote(json.dumps(model))}"


def test_the_download_is_at_most_4_mb():
    files = [path for path in Path(os.environ["MFNG_SITE"]).rglob("*") if path.is_file()]
    assert 1e6 < sum(len(gzip.compress(path.read_bytes(), 6)) for path in files) <= 4e6


def test_a_link_opens_and_a_drag_edits_it_and_a_copied_link_carries_the_edit(tab, address):
    tab.visit(link(address, MODEL))
    assert tab.page.title().startswith(MODEL["name"]) and tab.page.locator("img").count() == 0
    tab.drag_up(*FIRST_CELL)
    tab.click(*FILE_MENU)
    tab.click(*COPY_LINK)
    copied, edited = tab.page.evaluate("navigator.clipboard.readText()"), tab.model()
    assert edited["probabilities"][0][0] > 0.8 and edited["probabilities"][1] == [0.2, 0.4]
    assert copied.startswith(f"{address}#z=") and len(copied) < 1000
    assert tab.visit(copied).model() == edited


@pytest.mark.parametrize("model", [MODEL, DEEP, TAILS])
def test_a_downloaded_graph_has_the_desktops_bytes(tab, address, desktop, tmp_path, model):
    tab.visit(link(address, model)).press("Control+e")
    desktop(model, "sample model.json -o graph.txt")
    downloaded = tab.download(lambda: tab.click(*EXPORT_BUTTON))
    assert len(downloaded) > 10_000 and downloaded == (tmp_path / "graph.txt").read_bytes()


def test_a_fit_ends_close(tab, address, desktop):
    def verdict(model):
        # One step downhill at most, after which the desktop judges the model.
        one_step = "--steps 1 --method classic --energy likeness --temperature 1e-30..1e-30"
        return json.loads(desktop(model, f"fit --start model.json {one_step} -o judged.json --json"))["verdict"]

    tab.visit(address).click(*LOG_NORMAL)
    assert verdict(tab.autosave_once(lambda saved: saved.get("target"))) == "poor"
    tab.press("F5")
    tab.autosave_once(lambda saved: saved["name"].startswith("Fit to") and verdict(saved) == "close")


def test_the_autosave_outlasts_a_reload_and_any_link(tab, address):
    first = tab.visit(address).model()
    tab.drag_up(*FIRST_CELL)
    tab.page.reload()
    own = tab.loaded().model()["probabilities"]
    assert own != first["probabilities"]
    tab.visit(link(address, MODEL)).drag_up(*FIRST_CELL)
    tab.page.reload()
    assert tab.loaded().model()["probabilities"][0][0] > 0.8
    assert "Annealing" in tab.visit(f"{address}#lesson=annealing&step=2").page.title()
    assert tab.visit(f"{address}#z=damaged").model()["probabilities"] == own
    assert tab.visit(address).model()["probabilities"] == own


def test_files_open_by_picker_and_by_drop(tab, address):
    tab.visit(address)
    with tab.page.expect_file_chooser() as opened:
        tab.press("Control+o")
    opened.value.set_files(ROOT / "tests/data/club.xlsx")
    tab.autosave_once(lambda saved: saved.get("name") == "Fit to club.xlsx")
    drop = """text => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([text], "ties.csv"));
        document.querySelector("canvas").dispatchEvent(new DragEvent("drop", { dataTransfer }));
    }"""
    tab.page.evaluate(drop, "from,to\na,b\nb,c\nc,a\n")
    saved = tab.autosave_once(lambda saved: saved["name"] == "Fit to ties.csv")
    assert saved["target"][0]["statistics"] == [[2, 3, 3, 12]]


def test_a_finger_drags_a_cell(tab, address):
    screen = tab.visit(link(address, MODEL)).page.context.new_cdp_session(tab.page)
    x, y = FIRST_CELL
    for kind, rise in [("touchStart", 0), ("touchMove", 20), ("touchMove", 30), ("touchMove", 40), ("touchEnd", None)]:
        points = [] if rise is None else [{"x": x, "y": y - rise}]
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        tab.frames()
    assert tab.model()["probabilities"][0][0] > 0.8


def test_without_webgl_the_page_says_so(tab, address):
    tab.page.add_init_script("HTMLCanvasElement.prototype.getContext = () => null")
    tab.page.goto(address)
    tab.page.get_by_text("needs WebGL").wait_for()
    assert tab.page.locator("progress").count() == 0
