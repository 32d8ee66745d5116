"""The page, in headless Chromium."""

import os
import re
import shutil

import networkx as nx
import pytest
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys

import triadyn
from tests.support import wait_until

FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
--disable-component-update --disable-sync --disable-dev-shm-usage"""


@pytest.fixture(scope="module")
def browser():
    chromium, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (chromium and driver):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs chromium and chromedriver")
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    for flag in FLAGS.split() + ["--no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(flag)
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as chrome:
        yield chrome


def find(browser, selector):
    return browser.find_elements("css selector", selector)


def test_the_controls_replay_the_recorded_frames(browser, tmp_path):
    movie = triadyn.show("triangular", size=5, p=[0.4, 0.8], rng=1)
    movie.save(page := tmp_path / "x.html")
    reels = [frames for _, frames in movie._cut(1500)[1]]
    assert not re.search(r"(src|href)=|url\(|fetch\(", page.read_text())
    browser.get(page.as_uri())

    def shows(index):
        for section, frames in zip(find(browser, "section"), reels, strict=True):
            hostile, frame = set(), frames[min(index, len(frames) - 1)]
            for earlier in frames[: index + 1]:
                hostile ^= set(earlier.links_changed)
            on = "return [...arguments[0].querySelectorAll(arguments[1])].map(e => +e.dataset.link)"
            assert set(browser.execute_script(on, section, ".link.on")) == hostile
            assert set(browser.execute_script(on, section, ".halo.on")) == {frame.link} - {None}
            assert len(find(section, ".cycle.on")) == frame.frustrated
            assert find(section, ".caption")[0].text.startswith(frame.caption)

    shows(0)
    for button, index in (("#step", 1), ("#step", 2), ("#back", 1)):
        find(browser, button)[0].click()
        shows(index)
    last = max(map(len, reels)) - 1
    for key, index in ((Keys.RIGHT, 2), (Keys.END, last), (Keys.LEFT, last - 1), (Keys.HOME, 0)):
        ActionChains(browser).send_keys(key).perform()
        shows(index)
    [slider], [play] = find(browser, "#slider"), find(browser, "#play")
    ActionChains(browser).send_keys(Keys.SPACE).perform()
    wait_until(lambda: int(slider.get_property("value")) >= 2)
    play.click()
    assert play.text == "Play"
    shows(int(slider.get_property("value")))
    slider.click()
    assert abs(int(slider.get_property("value")) - last / 2) < 0.1 * last
    shows(int(slider.get_property("value")))
    assert [entry for entry in browser.get_log("browser") if entry["level"] == "SEVERE"] == []


def test_labels_stay_text(browser, tmp_path):
    names = ["</script><h6>x</h6>", "<!--<script>", "$data & $x^$", "Nîmes"]
    movie = triadyn.show(nx.complete_graph(names), p=0.5, positive=0, rng=1)
    movie.save(tmp_path / "x.gif")
    movie.save(page := tmp_path / "x.html")
    browser.get(page.as_uri())
    find(browser, "#step")[0].click()
    assert {label.get_property("textContent") for label in find(browser, ".label")} == set(names)
    assert find(browser, "h6") == []
