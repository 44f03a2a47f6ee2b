"""The page in headless Chromium."""

import shutil
from contextlib import contextmanager

import pandas as pd
import pytest

from tests.bulletin.homes import SCRIPT
from tests.helpers import query
from underlying import bulletin as b
from underlying.bulletin.document import Document, Section
from underlying.bulletin.html import to_html

QUIET = "gpu quic background-networking component-update sync"
MARKS = ".scatterlayer .js-line, .scatterlayer .point, .barlayer .point path, .heatmaplayer image"
UNDRAWN = f"""() => [...document.querySelectorAll('.plot')]
    .filter((plot) => plot.checkVisibility() && !(plot.querySelector('{MARKS}')
        && plot.querySelector('svg').clientWidth === plot.clientWidth))
    .map((plot) => plot.ariaLabel)"""
MARKUP = f'{SCRIPT}<b>x</b><a href="page">&amp;</a>%{{y}}'


@pytest.fixture(scope="module")
def browser():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if path is None:
        pytest.skip("chromium is not on the PATH")
    from playwright.sync_api import sync_playwright

    flags = ["--no-first-run", *(f"--disable-{name}" for name in QUIET.split())]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=flags)


@contextmanager
def opened(browser, path):
    """A page far from UTC, which must raise no error, open no dialog and ask for nothing."""
    page = browser.new_page(offline=True, timezone_id="America/Los_Angeles")
    page.set_default_timeout(120_000)
    faults, requests = [], []
    page.on("console", lambda said: said.type in ("error", "warning") and faults.append(said.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: requests.append(request.url))
    page.goto(path.as_uri())
    page.wait_for_selector("html[data-drawn], main > .notice")
    assert faults == []
    yield page
    page.close()
    assert faults == []
    assert [url for url in requests if not url.startswith(("data:", "blob:"))] == [path.as_uri()]


@pytest.fixture(scope="module")
def page(browser, awkward_home):
    with opened(browser, awkward_home / "bulletin.html") as page:
        yield page


def wait_until_all_are_drawn(page):
    for _ in range(300):
        if not page.evaluate(UNDRAWN):
            return
        page.wait_for_timeout(200)
    assert page.evaluate(UNDRAWN) == []


def point_at(page, plot, across):
    plot.scroll_into_view_if_needed()
    box = plot.locator(".nsewdrag").bounding_box()
    page.mouse.move(box["x"] + across * box["width"], box["y"] + box["height"] / 2, steps=3)


def months_in_view(plot):
    low, high = pd.to_datetime(plot.evaluate("(plot) => plot.layout.xaxis.range"), format="ISO8601")
    return pd.date_range(low.ceil("D"), high, freq="MS")


def test_every_chart_draws_and_names_stay_text(page):
    assert page.locator(".plot").count() >= 19
    assert page.evaluate(UNDRAWN) == []
    assert SCRIPT in page.locator("#basket .ytick text").all_text_contents()


def test_a_tooltip_gives_the_warehouses_figure(page, awkward_home):
    plot = page.locator("#reading").get_by_label("The DFM and the headline")
    point_at(page, plot, 0.99)
    tooltip = plot.locator(".hoverlayer .legend")
    sql = "select monthly_pct from mart.latest_measures where measure = 'DFM' order by month"
    # The tooltip follows the pointer with a delay.
    tooltip.get_by_text("September 2025").wait_for()
    assert f"DFM: {query(awkward_home, sql).iloc[-1, 0]:.2f}" in tooltip.text_content()


def test_series_can_be_chosen(page):
    figure = page.locator("#measures figure").first
    names = "(plot) => plot.data.map((trace) => trace.name).sort()"
    assert figure.locator(".plot").evaluate(names) == ["B", "C", "D", "DFM"]
    for name in ("B", "E"):
        figure.get_by_role("button", name=name, exact=True).click()
    assert figure.locator(".plot").evaluate(names) == ["C", "D", "DFM", "E"]


def test_charts_open_on_recent_years_and_zoom(page):
    figure = page.locator("#measures figure").nth(1)
    plot = figure.locator(".plot")
    assert months_in_view(plot).equals(pd.date_range(end="2025-09", periods=60, freq="MS"))
    figure.get_by_role("button", name="All").click()
    assert months_in_view(plot)[0] == pd.Timestamp("2019-02")
    point_at(page, plot, 0.5)
    page.mouse.down()
    point_at(page, plot, 0.75)
    page.mouse.up()
    figure.locator(".switch:not(:has([aria-pressed=true]))").wait_for()
    assert set(months_in_view(plot).year) == {2022, 2023, 2024}


def test_the_first_screen_holds_the_reading_on_a_phone_with_no_sideways_scroll(page):
    page.set_viewport_size({"width": 375, "height": 667})
    wait_until_all_are_drawn(page)
    page.evaluate("scrollTo(0, 0)")
    assert page.evaluate("document.documentElement.scrollWidth") == 375
    box = page.locator("#reading .keys").first.bounding_box()
    assert box["y"] + box["height"] < 667


def test_charts_are_redrawn_for_paper_before_printing_starts(page):
    printing = f"""() => {{
        dispatchEvent(new Event('beforeprint'));
        return [({UNDRAWN})(), document.querySelector('.plot svg').clientWidth];
    }}"""
    assert page.evaluate(printing) == [[], 339]


def every_block(text):
    quarters = pd.period_range("2020Q1", periods=3, freq="Q")
    frame = pd.DataFrame({text: [1000.5, None, 3.0], "b": [-1.0, 2.0, 1.0]}, quarters)
    named = frame.set_axis([text, text, "c"])
    band = b.Band(text, frame["b"] - 1, frame["b"] + 1)
    lines = b.Lines(
        text,
        frame,
        unit=text,
        note=text,
        bands=[band],
        marks={quarters[1]: text},
        levels={text: 0},
        x_label=text,
    )
    places = pd.DataFrame({"lat": [39, 41], "lon": [27, 40], "value": [1, None]}, [text, "b"])
    return [
        lines,
        b.Bars(text, named, stacked=True, points=["b"]),
        b.Bars(text, named[["b"]], horizontal=True),
        b.HeatMap(text, named),
        b.Map(text, places, links=[(text, "b")]),
        b.Keys([b.Key(text, text, text)]),
        b.Table(text, named.rename_axis(text)),
        b.Tabs({text: [b.Heading(text), b.Paragraph(text), b.Notice(text)], "other": [lines]}),
        b.Folded(text, [b.Panels(text, [lines, lines])]),
    ]


def test_every_kind_of_block_draws_in_turkish_and_shows_markup_as_it_is(browser, tmp_path):
    section = Section("a", MARKUP, every_block(MARKUP), MARKUP)
    document = Document(MARKUP, MARKUP, [MARKUP], MARKUP, True, [MARKUP], [], [section], MARKUP)
    path = tmp_path / "page.html"
    path.write_text(to_html(document, b.Language("tr")), encoding="utf-8")
    with opened(browser, path) as page:
        page.get_by_role("button", name="other").click()
        page.locator("summary").click()
        wait_until_all_are_drawn(page)
        assert page.locator(".plot:visible").count() == 8
        assert page.locator('a[href="page"], svg a').count() == 0
        plot = page.locator(".plot").first
        assert plot.locator(".annotation-text").all_text_contents() == [MARKUP, MARKUP]
        assert "1.000" in plot.locator(".ytick text").all_text_contents()
        point_at(page, plot, 0.02)
        tooltip = plot.locator(".hoverlayer .legend").text_content()
        assert "2020 Ç1" in tooltip
        assert f"{MARKUP}:1.000,50".replace(" ", "") in tooltip.replace(" ", "")
