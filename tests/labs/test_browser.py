"""A student's whole path through one lab, in real Chromium."""

import json
import os
import re
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from urllib.parse import urlsplit

import psutil
import pytest
from playwright.sync_api import expect, sync_playwright

from tunnelcheck.labs.assignments import assignment_of

PATIENCE = 120  # s; for a busy machine, not a measure of speed
# The command, with a record of every host that the server looks up or connects to.
WATCHED_COMMAND = """
import sys
from tunnelcheck.cli.main import main

def watch(event, details):
    host = details[0] if event == "socket.getaddrinfo" else details[1][0] if event == "socket.connect" else None
    if host:
        with open("hosts.txt", "a") as hosts:
            print(host, file=hosts)

sys.addaudithook(watch)
main()
"""


@pytest.fixture
def page():
    chromium = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if chromium is None:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("Chromium is not on the PATH")
    expect.set_options(timeout=1000 * PATIENCE)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        page = browser.new_page()
        page.set_default_timeout(1000 * PATIENCE)
        yield page
        browser.close()


@contextmanager
def lab_server(folder):
    """Its address, once it listens. It is killed outright, as by a flat battery."""
    with socket.create_server(("127.0.0.1", 0)) as spare:
        port = spare.getsockname()[1]
    command = [sys.executable, "-u", "-c", WATCHED_COMMAND, "lab", "beam", "--no-browser", "--port", str(port)]
    log = folder / "server.log"
    with log.open("w") as output, subprocess.Popen(command, cwd=folder, stdout=output, stderr=output) as server:
        try:
            for _ in range(10 * PATIENCE):
                assert server.poll() is None, log.read_text()
                sockets = psutil.Process(server.pid).net_connections()
                listening = {tuple(each.laddr) for each in sockets if each.status == psutil.CONN_LISTEN}
                if listening and (address := re.search(r"http://\S+", log.read_text())):
                    break
                time.sleep(0.1)
            assert listening == {("127.0.0.1", port)}
            yield address[0]
        finally:
            server.kill()
    assert "Traceback" not in log.read_text()


def enter(box, text):
    box.fill(text)
    box.press("Enter")


def test_a_student_works_through_a_lab_and_comes_back(page, tmp_path):
    addresses, length = [], assignment_of("beam", "S7").by_hand[0]
    page.on("request", lambda request: addresses.append(request.url))
    page.on("websocket", lambda connection: addresses.append(connection.url))
    first_box, explanation = page.locator("marimo-text input").nth(1), page.locator("marimo-text-area textarea")
    sentence = "A short beam has fewer springs."

    with lab_server(tmp_path) as address:
        page.goto(address)
        enter(page.get_by_placeholder("then press Enter"), "<b>?")
        expect(page.get_by_text("a student number is")).to_be_visible()
        enter(page.get_by_placeholder("then press Enter"), "s7")
        page.get_by_role("radio", name="It halves.").click()
        expect(page.get_by_role("slider")).to_have_count(0)
        page.get_by_role("button", name="Commit to this prediction").click()

        chart = page.get_by_alt_text("Deflection and moment along the beam")
        before = chart.screenshot()
        for typed in ("", "-5", "999"):
            enter(page.locator("marimo-slider input").first, typed)
        page.get_by_role("slider").first.press("Home")
        expect(page.get_by_role("cell", name=rigid_deflection(), exact=True)).to_be_visible()
        assert chart.screenshot() != before
        page.get_by_role("button", name="Run FE").click()
        expect(page.get_by_text("transfer-matrix agrees with fe")).to_be_visible()
        expect(page.get_by_text("hetenyi differs from fe")).to_be_visible()

        for typed, feedback in (("2 <i>", "could not be read"), (f"{2 * length.answer}", "factor of two")):
            enter(first_box, typed)
            expect(page.get_by_text(feedback)).to_be_visible()
        enter(first_box, length.solution)
        expect(page.get_by_text("✓ Right.")).to_be_visible()
        explanation.press_sequentially(sentence[:7])
        expect(page.get_by_text("Saved for your lecturer")).to_be_visible()
        page.keyboard.type(sentence[7:])  # saving must not take the cursor away
        saved = tmp_path / "beam-S7.json"
        for _ in range(10 * PATIENCE):
            if sentence in saved.read_text():
                break
            page.wait_for_timeout(100)
        expect(page.get_by_text("transfer-matrix agrees with fe")).to_be_visible()
        page.goto("about:blank")

    with lab_server(tmp_path) as address:
        page.goto(address)
        expect(page.get_by_text("You predicted: It halves.")).to_be_visible()
        expect(first_box).to_have_value(length.solution)
        expect(explanation).to_have_value(sentence)
        with page.expect_download() as download:
            page.get_by_text("Download a copy").click()
        assert download.value.suggested_filename == saved.name
        assert json.loads(download.value.path().read_bytes()) == json.loads(saved.read_bytes())

    hosts = tmp_path / "hosts.txt"
    assert set(hosts.read_text().split() if hosts.exists() else ()) <= {"127.0.0.1", "localhost"}
    assert {urlsplit(each).hostname for each in addresses if not each.startswith(("data:", "blob:"))} == {"localhost"}


def rigid_deflection():
    """A beam 1 m long is all but rigid, so it sinks by P/(kL). In mm, to its first digits."""
    case = assignment_of("beam", "S7").case
    return re.compile("^" + re.escape(f"{1000 * case.loads[0].value / case.foundation.modulus:#.4g}"[:3]))
