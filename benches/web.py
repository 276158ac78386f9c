"""The web page beside the desktop window: the time to the first picture, and a frame of a drag.

    python3 benches/web.py FOLDER_OF_THE_PAGE

It needs Linux with Chromium, Xvfb and xdotool, Playwright, and a release build of mfng.
"""

import functools
import http.server
import json
import math
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from urllib.parse import quote

from playwright.sync_api import sync_playwright
from speed import MFNG, ROOT, heading, row, timings, virtual_display

MODEL = ROOT / "benches/models/four_boxes.json"
STARTS = 5
CELL = (40, 150)
# The explorer does all the work of a frame inside one such callback.
TIME_FRAMES = """
    const request = requestAnimationFrame;
    window.frameTimes = [];
    window.nextFrame = () => new Promise(request);
    window.requestAnimationFrame = (paint) => request((now) => {
        const began = performance.now();
        paint(now);
        frameTimes.push(performance.now() - began);
    });
"""


def on_the_page(folder: str) -> tuple[list[float], list[float]]:
    """Seconds to the first picture from an empty cache, and seconds of each frame."""
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=folder)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as host, sync_playwright() as playwright:
        threading.Thread(target=host.serve_forever, daemon=True).start()
        software_graphics = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=software_graphics)
        starts = []
        for _ in range(STARTS):
            for context in browser.contexts:
                context.close()
            page = browser.new_page(viewport={"width": 1440, "height": 900})
            page.add_init_script(TIME_FRAMES)
            page.goto(f"http://127.0.0.1:{host.server_port}/#model={quote(MODEL.read_text())}")
            page.wait_for_selector("#notice", state="hidden")
            starts.append(page.evaluate("performance.getEntriesByName('first picture')[0].startTime") / 1e3)
        page.mouse.move(*CELL)
        page.mouse.down()
        page.evaluate("frameTimes.length = 0")
        for frame in range(100):
            page.mouse.move(CELL[0], CELL[1] + 30 + 15 * math.sin(0.2 * frame))
            page.evaluate("nextFrame()")
        frames = [milliseconds / 1e3 for milliseconds in page.evaluate("frameTimes")]
        page.mouse.up()
        with page.expect_download() as saved:
            page.keyboard.press("Control+s")
        models = [json.loads(Path(path).read_text())["probabilities"] for path in (saved.value.path(), MODEL)]
        assert models[0] != models[1], "the pointer is on nothing that can be dragged"
        host.shutdown()
    return starts, frames


def desktop_start(display: str) -> float:
    """The window stays hidden until its first frame is painted."""
    with tempfile.TemporaryDirectory() as state:
        environment, began = {**os.environ, "DISPLAY": display, "MFNG_STATE_DIR": state}, time.perf_counter()
        with subprocess.Popen([MFNG + "-explorer", MODEL], env=environment) as explorer:
            find = ["xdotool", "search", "--onlyvisible", "--name", "mfng"]
            while subprocess.run(find, env=environment, capture_output=True).returncode:
                assert explorer.poll() is None
                time.sleep(0.01)
            took = time.perf_counter() - began
            explorer.terminate()
    return took


def main() -> None:
    with virtual_display() as display:
        desktop = [desktop_start(display) for _ in range(STARTS)], timings("drag", str(MODEL))
    cases = {"desktop": desktop, "web page": on_the_page(sys.argv[1])}
    heading("", "first picture", "a frame of a drag", "99th percentile")
    for name, (starts, frames) in cases.items():
        median, slow = statistics.median(frames), sorted(frames)[len(frames) * 99 // 100]
        row(name, f"{statistics.median(starts):.2f} s", f"{1e3 * median:.1f} ms", f"{1e3 * slow:.1f} ms")


if __name__ == "__main__":
    main()
