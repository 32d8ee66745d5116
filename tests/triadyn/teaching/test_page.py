"""The page, as a student uses it."""

import re

import networkx as nx
import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.select import Select

import triadyn
from refimpl.theory import free_faces, ising
from tests.support import wait_until


def find(browser, selector):
    return browser.find_elements("css selector", selector)


def texts(browser, selector):
    return [element.get_property("textContent") for element in find(browser, selector)]


def press(browser, *keys):
    ActionChains(browser).send_keys(*keys).perform()


def slide_to_zero(browser):
    find(browser, ".track input")[0].send_keys(Keys.PAGE_DOWN * 11)  # each is a tenth of the way


def is_negative(browser):
    states = browser.execute_script("return panels.map((panel) => [...panel.run.isNegative])")
    return [{link for link, bit in enumerate(state) if bit} for state in states]


def settle(browser):
    wait_until(lambda: texts(browser, "#play") == ["Play"])


@pytest.mark.parametrize("frames", [None, 6])
def test_the_first_run_is_the_narrated_one_forth_and_back(browser, opened, frames):
    movie = opened("triangular", size=5, p=[1 / 3, 0.8], frames=frames)
    narrated = [frames for _, frames in movie._in_frames(1000)[1]]

    def shows(index):
        expected = [set(), set()]
        for links, run in zip(expected, narrated, strict=True):
            for frame in run[: index + 1]:
                links ^= set(frame.links_changed)
        return is_negative(browser) == expected

    assert texts(browser, ".panel h2") == ["p = 1/3", "p = 0.8"]
    for button, index in (("#step", 1), ("#step", 2), ("#back", 1)):
        find(browser, button)[0].click()
        assert shows(index)
    press(browser, Keys.RIGHT * 3)
    assert shows(4)
    press(browser, Keys.HOME)
    assert shows(0)
    press(browser, Keys.END)
    settle(browser)
    assert shows(1000)
    assert texts(browser, ".badge") == ["Frozen"] * 2
    press(browser, Keys.LEFT, Keys.RIGHT, Keys.HOME, Keys.SPACE)
    wait_until(lambda: not shows(0))
    assert len(find(browser, "#results .dot")) == 2


def test_a_tap_flips_a_link_and_a_step_marks_its_branch(browser, opened):
    opened("triangular", size=5, p=1 / 3, positive=1)
    x, y = browser.execute_script(
        "const { pixels: at, graph, width, height } = panels[0].picture;"
        "const [, a, b] = graph.segments[20];"
        "return [at[a][0] + at[b][0] - width, at[a][1] + at[b][1] - height].map((sum) => sum / 2)"
    )
    ActionChains(browser).move_to_element_with_offset(
        *find(browser, "canvas"), x, y
    ).click().perform()
    assert is_negative(browser) == [{20}]
    assert "0 → 2 frustrated" in texts(browser, ".caption")[0]
    assert texts(browser, ".arrow text") == ["1/3", "2/3", "1"]
    slide_to_zero(browser)  # at p = 0 links only turn negative
    find(browser, "#step")[0].click()
    assert texts(browser, ".arrow text") == ["0", "1", "1"]
    assert find(browser, ".taken") == find(browser, ".arrow")[1:2]
    assert len(is_negative(browser)[0]) == 2
    press(browser, Keys.LEFT, Keys.LEFT)
    find(browser, "canvas")[0].send_keys(Keys.DOWN, Keys.DOWN, Keys.ENTER)
    assert is_negative(browser) == [{1}]


def test_the_largest_lattice_freezes_on_the_ising_curve(browser, opened):
    """A run's negative fraction scatters by about 0.003, and lies 0.002 above the curve here."""
    opened("triangular", size=5, p=0.4)
    assert texts(browser, ".mark") == ["threshold near 0.4641"]
    Select(*find(browser, "#size")).select_by_visible_text("129")
    find(browser, "#full-speed")[0].click()
    settle(browser)
    browser.execute_script(  # a frozen run starts again
        "const { slider } = panels[0];"
        "slider.value = slider.max;"
        "slider.dispatchEvent(new Event('input'))"
    )
    settle(browser)
    below, above = browser.execute_script("return results")
    assert below["negativeFraction"] == pytest.approx(ising.wall_fraction(0.4), abs=0.02)
    assert (above["parameter"], above["kind"], above["negativeFraction"] < 0.01) == (
        1,
        "undisturbed",
        True,
    )


def test_the_heat_bath_is_measured_and_never_freezes(browser, opened):
    """The mean of 100 time units on 512 faces scatters by about 0.002."""
    opened("triangular", size=17, boundary="open", rule="heat-bath", temperature=[1, 3])
    press(browser, Keys.END)
    settle(browser)
    assert dict(
        browser.execute_script("return results.map((r) => [r.parameter, r.frustratedFraction])")
    ) == {t: pytest.approx(free_faces.frustrated_fraction(t), abs=0.012) for t in (1, 3)}
    assert texts(browser, ".badge") == ["", ""]


def test_a_run_that_is_cut_off_says_so_and_leaves_a_cross(browser, opened):
    opened(nx.complete_graph(12), p=0.1, max_time=30)
    press(browser, Keys.END)
    settle(browser)
    assert texts(browser, ".badge") == ["Stopped, not frozen"]
    results = browser.execute_script("return results.map((r) => [r.kind, r.time])")
    assert results == [["unfrozen", 30]]


def test_each_new_run_of_an_ensemble_takes_the_next_graph(browser, opened):
    def dense(size, rng):
        return nx.gnp_random_graph(size, 0.6, seed=rng)

    opened(dense, size=8, p=0.6)
    result = triadyn.simulate(dense, size=8, p=0.6, runs=3, rng=1, engine="reference")
    for run in range(3):
        ends = browser.execute_script("return panels[0].run.graph.ends")
        assert set(map(frozenset, ends)) == set(map(frozenset, result.graph(run).edges))
        press(browser, "n")


def test_on_a_phone_the_controls_stay_in_reach(browser, opened):
    opened("square", screen=(390, 700), size=5, p=0.5)
    covered = browser.execute_script(
        """byId("results").scrollIntoView({ block: "end" });
        const controls = document.querySelectorAll("nav button, nav select, .track input");
        return [...controls].filter((e) => {
          const box = e.getBoundingClientRect();
          return document.elementFromPoint(box.x + box.width / 2, box.y + box.height / 2) !== e;
        })"""
    )
    assert covered == []
    assert browser.execute_script("return scrollY > 300 && document.body.scrollWidth <= 390")


def test_labels_stay_text_and_nothing_is_fetched(browser, opened, tmp_path):
    names = ["</script><h6>x</h6>", "<!--<script>", "$data & $x^$", "Nîmes"]
    opened(nx.complete_graph(names), p=0.5, positive=0).save(tmp_path / "x.gif")
    find(browser, "#step")[0].click()
    assert set(texts(browser, ".label")) == set(names)
    assert find(browser, "h6") == []
    assert not re.search(r"(src|href)=|url\(|fetch\(", (tmp_path / "page.html").read_text("utf-8"))


def test_the_thermal_rules_show_which_flips_are_certain(browser, opened):
    opened("square", size=4, rule="metropolis", temperature=2, update="shuffled", positive=1)
    assert "new random order in every sweep. The link always" in texts(browser, "#rule-text")[0]
    assert texts(browser, ".bar text")[::2] == ["1", "1", "0.14"]
    opened("square", size=4, rule="heat-bath", temperature=0.05, positive=1)
    assert texts(browser, ".bar text")[::2] == [">0.99", "0.5", "<0.01"]
    slide_to_zero(browser)
    assert texts(browser, ".panel h2") == ["T = 0"]
    assert texts(browser, ".bar text")[::2] == ["1", "0.5", "0"]
    assert "no link can flip" in texts(browser, ".caption")[0]


def test_home_and_end_work_whichever_control_has_the_focus(browser, opened):
    opened("triangular", size=5, p=0.6)
    start = is_negative(browser)
    for selector in (".track input", "#size", "#speed", "[name=view]"):
        browser.execute_script("arguments[0].focus()", control := find(browser, selector)[0])
        value = control.get_property("value")
        press(browser, Keys.END)
        wait_until(lambda: texts(browser, ".badge") == ["Frozen"])
        press(browser, Keys.HOME)
        assert (is_negative(browser), control.get_property("value")) == (start, value)
    find(browser, ".track input")[0].send_keys(Keys.RIGHT)
    assert (texts(browser, ".panel h2"), is_negative(browser)) == (["p = 0.605"], start)


def test_the_legend_has_the_colours_of_the_factions(browser, opened):
    opened("complete", size=5, p=0.3)
    press(browser, Keys.END)
    settle(browser)
    swatches = find(browser, "#picture-legend circle")
    assert [swatch.is_displayed() for swatch in swatches] == [False, False]
    find(browser, "#views span")[2].click()
    assert [swatch.is_displayed() for swatch in swatches] == [True, True]
    drawn = browser.execute_script(
        "const { pixels, context } = panels[0].picture;"
        "return pixels.map((at) => context.getImageData(...at, 1, 1).data.slice(0, 3).join(', '))"
    )
    in_legend = {swatch.value_of_css_property("fill") for swatch in swatches}
    assert {f"rgb({colour})" for colour in drawn} == in_legend


COLLIDING_LABELS = """
const faults = [];
for (const chart of document.querySelectorAll(".chart")) {
  const frame = chart.getBoundingClientRect();
  const labels = [...chart.querySelectorAll("text")];
  labels.forEach((label, i) => {
    const a = label.getBoundingClientRect();
    if (a.left < frame.left - 1 || a.right > frame.right + 1 || a.top < frame.top - 1)
      faults.push([label.textContent]);
    for (const other of labels.slice(0, i)) {
      const b = other.getBoundingClientRect();
      if (a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom)
        faults.push([label.textContent, other.textContent]);
    }
  });
}
return faults;
"""


@pytest.mark.parametrize("screen", [(1366, 768), (780, 600), (320, 640)])
def test_large_lattices_side_by_side_open_frozen_with_clear_labels(browser, opened, screen):
    opened("triangular", screen=screen, size=33, p=[1 / 3, 0.4641, 0.6])
    settle(browser)
    assert texts(browser, ".badge") == ["Frozen"] * 3
    assert all("largest hostile cluster" in text for text in texts(browser, ".caption"))
    assert browser.execute_script(COLLIDING_LABELS) == []
    press(browser, Keys.HOME)
    first, *others = is_negative(browser)
    assert others == [first, first]
    assert browser.execute_script(COLLIDING_LABELS) == []
