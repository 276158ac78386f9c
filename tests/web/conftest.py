"""Drives the built page in headless Chromium, with real input events.

    MFNG_SITE=FOLDER MFNG=PATH_OF_MFNG pytest tests/web

The page is one canvas, so controls are found by their places in a window of 1440 × 900. Its state is read from the
autosave and from downloads.
"""

import functools
import http.server
import json
import os
import shutil
import subprocess
import threading
import time
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

PATIENCE_SECONDS = 120
SUB_PATH = "/some/folder/"


class PlainHost(http.server.SimpleHTTPRequestHandler):
    """A static host with no special headers, which has the page under a sub-path."""

    def translate_path(self, path):
        return super().translate_path(path.removeprefix(SUB_PATH) if path.startswith(SUB_PATH) else "/missing")

    def log_message(self, *_):
        pass


class Tab:
    def __init__(self, page):
        self.page = page

    def visit(self, address):
        self.page.goto("about:blank")
        self.page.goto(address)
        return self.loaded()

    def loaded(self):
        self.page.wait_for_selector("#notice", state="hidden")
        self.frames()
        return self

    def frames(self):
        for _ in range(3):
            self.page.evaluate("new Promise(requestAnimationFrame)")

    def click(self, x, y):
        self.page.mouse.move(x, y)
        self.frames()
        # With slow frames between them, a press and a release would be too far apart for a click.
        self.page.mouse.click(x, y)
        self.frames()

    def drag_up(self, x, y):
        self.page.mouse.move(x, y)
        self.frames()
        self.page.mouse.down()
        for rise in (0, 10, 20, 30):
            self.page.mouse.move(x, y - rise)
            self.frames()
        self.page.mouse.up()
        self.frames()

    def press(self, keys):
        self.page.keyboard.press(keys)
        self.frames()

    def download(self, action):
        with self.page.expect_download() as started:
            action()
        return Path(started.value.path()).read_bytes()

    def model(self):
        """What File ▸ Save downloads."""
        return json.loads(self.download(lambda: self.press("Control+s")))

    def autosave_once(self, is_so):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not is_so(saved := json.loads(self.page.evaluate("localStorage['mfng.session-1'] ?? '{}'"))):
            assert time.monotonic() < deadline, saved
            self.page.wait_for_timeout(200)
        return saved


@pytest.fixture(scope="session")
def address():
    host = functools.partial(PlainHost, directory=os.path.abspath(os.environ["MFNG_SITE"]))
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), host) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}{SUB_PATH}"
        server.shutdown()


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        software_graphics = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"]
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=software_graphics)


@pytest.fixture
def tab(browser, address):
    """Fails the test if the page throws, or asks anything of another host."""
    context = browser.new_context(viewport={"width": 1440, "height": 900}, has_touch=True)
    context.set_default_timeout(1000 * PATIENCE_SECONDS)
    context.grant_permissions(["clipboard-read", "clipboard-write"])
    page, errors, requests = context.new_page(), [], []
    page.on("pageerror", lambda error: errors.append(error))
    # Playwright starts to catch file pickers a moment after the first listener, and would miss a quick one.
    page.on("filechooser", lambda _: None)
    page.on("dialog", lambda dialog: dialog.accept())
    context.on("request", lambda request: requests.append(f"{request.method} {request.url}"))
    yield Tab(page)
    context.close()
    assert errors == []
    assert all(request.startswith((f"GET {address}", "GET blob:", "GET data:")) for request in requests)


@pytest.fixture
def desktop(tmp_path):
    """Runs a command of the desktop's `mfng` on a model, and returns its output."""

    def run(model, line):
        (tmp_path / "model.json").write_text(json.dumps(model))
        command = [os.path.abspath(os.environ["MFNG"]), *line.split()]
        return subprocess.run(command, cwd=tmp_path, check=True, capture_output=True).stdout

    return run
