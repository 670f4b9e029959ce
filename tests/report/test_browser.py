"""Opens report.html in Chromium. AMANPG names the command, and CHROMIUM the browser if it is not on the PATH."""

import csv
import io
import itertools
import math
import os
import random
import shutil
import subprocess

import pytest
from PIL import Image
from playwright.sync_api import sync_playwright

MARKS = "section:has(h2:text-is('Scores')) figure:first-child :is(circle, polygon)"
LEGEND = "section:has(h2:text-is('Scores')) .legend li"


@pytest.fixture(scope="module")
def browser():
    path = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    assert path, "no Chromium on the PATH; set CHROMIUM"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-gpu", "--disable-quic"])


@pytest.fixture
def report(browser, tmp_path):
    """Fits data in which ten genes are high in the first label's samples, and opens the page."""
    page = browser.new_page(viewport={"width": 1200, "height": 900})
    events = []
    page.on("request", lambda request: request.is_navigation_request() or events.append(request.url))
    page.on("console", lambda message: events.append(message.text))
    page.on("pageerror", lambda error: events.append(str(error)))

    def open_page(labels, *options, name="", nonzeros="10"):
        noise = random.Random(1)
        with open(tmp_path / "data.csv", "w", newline="", encoding="utf-8") as file:
            table = csv.writer(file)
            table.writerow(["sample", "kind", *(f"{name}g{j}" for j in range(30))])
            for i, label in enumerate(labels):
                values = (noise.gauss(0, 1) + 9 * (j < 10 and label == labels[0]) for j in range(30))
                table.writerow([f"{name}s{i}", label, *values])
        fit = ["fit", "data.csv", "-p", "2", "--nonzeros", nonzeros, "--group", "kind", "--out", "result"]
        subprocess.run([os.path.abspath(os.environ["AMANPG"]), *fit, *options], cwd=tmp_path, check=True)
        page.goto((tmp_path / "result/report.html").as_uri())
        return page

    yield open_page
    page.close()
    assert not events, "the page fetched something, or reported an error"


def colour_at(picture, box, across=0.5, down=0.5):
    return picture.getpixel((box["x"] + across * box["width"], box["y"] + down * box["height"]))


def screenshot(page):
    return Image.open(io.BytesIO(page.screenshot(full_page=True))).convert("RGB")


def test_dots_have_their_groups_symbol_and_stand_apart(report):
    labels = ["tumour", "normal", "normal"] * 10
    page = report(labels)
    assert page.locator(LEGEND).all_inner_texts() == ["normal 20", "tumour 10"]
    look = "marks => marks.map(mark => [getComputedStyle(mark).fill, mark.tagName == 'polygon'])"
    symbols = dict(zip(["normal", "tumour"], page.locator(f"{LEGEND} svg > *").evaluate_all(look), strict=True))
    assert all(a != b for a, b in zip(*symbols.values(), strict=True))
    assert page.locator(MARKS).evaluate_all(look) == [symbols[label] for label in labels]
    across = page.locator(MARKS).evaluate_all("marks => marks.map(mark => mark.getBoundingClientRect().x)")
    assert min(across[::3]) > max(across[1::3] + across[2::3])


@pytest.mark.parametrize("samples", [30, 3000])
def test_the_heat_map_is_warm_where_the_genes_are_high(report, samples):
    page = report(["tumour", "normal", "normal"] * (samples // 3))
    names = page.locator(".heat text[x='-6']").all_text_contents()
    assert sorted(names[:10]) == [f"g{j}" for j in range(10)]
    picture = screenshot(page)
    rule, bars = page.locator(".heat .rule").first.bounding_box(), page.locator(".heat rect").all()
    for bar, is_warm in zip(bars, [False, True], strict=True):
        box = bar.bounding_box() | {"y": rule["y"], "height": 14}
        for across, row in itertools.product([0.1, 0.5, 0.9], range(9)):
            red, _, blue = colour_at(picture, box, across, row + 0.5)
            assert (red > blue) == is_warm


@pytest.mark.parametrize("vision", ["none", "protanopia", "deuteranopia", "tritanopia"])
def test_colour_blind_readers_can_tell_seven_groups_apart(report, vision):
    page = report(list("abcdefg") * 4)
    page.context.new_cdp_session(page).send("Emulation.setEmulatedVisionDeficiency", {"type": vision})
    picture = screenshot(page)
    colours = [colour_at(picture, symbol.bounding_box()) for symbol in page.locator(f"{LEGEND} svg").all()]
    assert len(colours) == 7
    # Matplotlib's red and green are 30 apart for a deuteranope.
    assert min(math.dist(a, b) for a, b in itertools.combinations(colours, 2)) > 50


def test_stability_and_the_curves_fit_in_their_places(report):
    page = report(["tumour", "normal", "normal"] * 10, "--stability", "10", nonzeros="auto")
    cells = page.locator("article").first.locator("td:last-child")
    assert cells.all_inner_texts() == ["100%"] * 10
    assert page.locator(".top :is(th, td:nth-child(n + 3))").evaluate_all(
        "cells => cells.every(cell => cell.scrollWidth <= cell.clientWidth)"
    )
    assert page.get_by_text("chosen: 10").is_visible()


def test_labels_and_names_stay_text(report):
    labels = ["<b>bold</b>", "</svg><script>console.log(1)</script>", "a &amp; b", "007", "7", "β"]
    page = report(labels * 3, name="<u>")
    assert sorted(page.locator(f"{LEGEND} bdi").all_inner_texts()) == sorted(labels)
    assert page.locator("b, u, script").count() == 0
    assert page.locator(".top td").first.inner_text().startswith("<u>g")


@pytest.mark.parametrize("width", [380, 1200])
def test_many_long_labels_do_not_widen_the_page(report, width):
    page = report([f"{i}{'long' * 30}" for i in range(40)] * 2, name="wide" * 10)
    page.set_viewport_size({"width": width, "height": 900})
    assert page.locator(LEGEND).last.inner_text() == "10 other groups 20"
    assert page.evaluate("document.documentElement.scrollWidth") <= width
