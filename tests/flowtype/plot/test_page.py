"""The HTML map, as a file and in a real browser.

FLOWTYPE_BROWSER names the browser, and then these tests fail rather than skip.
"""

import os
import shutil
import sys
from pathlib import Path

import networkx as nx
import pytest
from running import run

import flowtype
from flowtype import Network

NET = Path(__file__).parents[3] / "data" / "net.gml"
HOSTILE = "</script><b>bold</b><img src=x onerror=alert(1)> $x$ <!--"
QUIET = ["gpu", "quic", "background-networking", "component-update", "sync"]


def line_of_three():
    """Its middle edge lies at the centre of the map. The town gets 3 of 5."""
    graph = nx.DiGraph(unit="<i>MW")
    for x, name in enumerate(["plant", HOSTILE, "Zürich", "town"]):
        graph.add_node(name, x=x, y=0, load={"plant": -9, "town": 5}.get(name, 0))
    graph.add_edge("plant", HOSTILE, capacity=7, name="feeder")
    graph.add_edge(HOSTILE, "Zürich", capacity=3, name="</h2><b>tie")
    graph.add_edge("Zürich", "town", capacity=4, name="spur")
    return flowtype.Plan(Network.from_networkx(graph, demands="load"))


@pytest.fixture(scope="module")
def browser():
    path = os.environ.get("FLOWTYPE_BROWSER")
    if not path:
        pytest.importorskip("playwright")
        names = ["chromium", "chromium-browser", "google-chrome"]
        path = next(filter(None, map(shutil.which, names)), None) or pytest.skip("no browser")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        flags = ["--no-first-run", *(f"--disable-{feature}" for feature in QUIET)]
        yield driver.chromium.launch(executable_path=path, args=flags)


@pytest.fixture
def visit(browser):
    """Opens a file. Afterwards the page must have asked for nothing else, and had no error."""
    page, trouble = browser.new_page(offline=True), []
    page.on("pageerror", trouble.append)
    page.on("dialog", trouble.append)
    page.on("console", lambda message: message.type == "error" and trouble.append(message.text))

    def opened(file):
        own = (file.as_uri(), "data:")
        page.on("request", lambda asked: asked.url.startswith(own) or trouble.append(asked.url))
        page.goto(file.as_uri())
        page.wait_for_selector("#search:enabled")
        return page

    yield opened
    page.close()
    assert trouble == []


def search(page, text):
    """Type over what the search box holds, key by key."""
    page.click("#search", click_count=3)
    page.keyboard.press("Backspace")
    page.keyboard.type(text)
    assert page.input_value("#search") == text


def hover(page, right=0, down=0):
    """The words of the card, with the pointer this many pixels from the map's centre."""
    box = page.locator("#map").bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2 + right, box["y"] + box["height"] / 2 + down)
    card = page.locator("#card")
    return " ".join(card.inner_text().split()) if card.is_visible() else None


@pytest.mark.browser
def test_hover_search_pan_and_zoom(visit, tmp_path):
    flowtype.plot_flow(line_of_three().max_flow(), tmp_path / "map.html")
    page = visit(tmp_path / "map.html")
    tie = f"</h2><b>tie ({HOSTILE} -> Zürich) flow 3 <i>MW capacity 3 <i>MW"
    assert page.title() == "Maximum flow from 1 supply to 1 demand: 3 of 5 <i>MW served"
    assert hover(page) == tie
    assert page.locator("b, i, body > img").count() == 0
    assert hover(page, down=100) is None

    page.mouse.down()
    hover(page, down=120)
    hover(page, down=200)
    page.mouse.up()
    assert (hover(page), hover(page, down=100)) == (None, tie)

    search(page, "TOWN")
    assert page.locator("#list button").all_inner_texts() == ["town", "spur (Zürich -> town)"]
    page.keyboard.press("Enter")
    assert hover(page, 1).startswith("town flow in 3")
    assert hover(page).endswith("unserved 2 <i>MW")
    assert hover(page, -400).startswith("</h2><b>tie")
    hover(page)
    page.mouse.wheel(0, -300)
    page.wait_for_timeout(300)
    assert hover(page, -400).startswith("spur")

    search(page, "</script>")
    assert page.locator("#list button").first.inner_text() == HOSTILE
    search(page, "nowhere (")
    assert page.inner_text("#list") == "Nothing has that name."


@pytest.mark.browser
@pytest.mark.parametrize("fail", ["edges", "vertices"])
def test_a_what_if_lists_its_worst_failures(fail, visit, tmp_path):
    what_if = flowtype.Plan(flowtype.read(NET)).what_if()
    flowtype.plot_what_if(what_if, tmp_path / "map.html", fail=fail)
    page = visit(tmp_path / "map.html")
    page.locator("h2:text('Worst failures') + button").click()
    loss = what_if.loss if fail == "edges" else what_if.vertex_loss
    assert f"lost if it fails {loss.max()}" in hover(page)


@pytest.mark.browser
def test_the_legend_has_the_shapes_of_the_map(visit, tmp_path):
    """A legend draws a glyph's marker, but not its angle."""
    flowtype.plot_flow(line_of_three().max_flow(), tmp_path / "map.html")
    shapes = visit(tmp_path / "map.html").evaluate(
        """() => [...Bokeh.documents[0].all_models]
        .filter((item) => item.type === "LegendItem" && item.renderers[0].glyph.marker)
        .map(({ label, renderers: [{ glyph }] }) =>
            [label.value, glyph.marker.value, glyph.angle.value])"""
    )
    assert {title.partition(",")[0]: rest for title, *rest in shapes} == {
        "demand": ["square", 0],
        "supply": ["circle", 0],
        "shortfall": ["diamond", 0],
    }


@pytest.mark.browser
def test_choosing_a_failure_marks_those_that_it_affects(visit, tmp_path):
    flowtype.plot_what_if(line_of_three().what_if(), tmp_path / "map.html")
    page = visit(tmp_path / "map.html")
    marks = '() => Bokeh.documents[0].get_model_by_name("cutOff").data.x.length'
    assert page.evaluate(marks) == 0
    page.locator("h2:text('Worst failures') + button").click()
    assert page.evaluate(marks) == 1
    assert page.inner_text("#affected").split()[-3:] == ["town", "cut", "off"]


@pytest.mark.browser
def test_a_large_road_network(visit, tmp_path):
    corpus = os.environ.get("FLOWTYPE_CORPUS") or pytest.skip("FLOWTYPE_CORPUS is not set")
    roads = flowtype.read(Path(corpus, "corpus", "tntp", "Sydney_net.tntp.gz"))
    flowtype.plot_flow(flowtype.max_flow(roads, "10", "3000"), tmp_path / "map.html")
    page = visit(tmp_path / "map.html")
    search(page, "19989 -> 19978")
    page.keyboard.press("Enter")
    page.wait_for_timeout(500)
    assert "19989 -> 19978 flow 0" in hover(page)


def test_no_label_is_markup_in_the_file(tmp_path):
    failure = flowtype.Failure([1], [HOSTILE])
    flowtype.plot_flow(
        line_of_three().max_flow(HOSTILE, "town"), tmp_path / "a.html", failure=failure
    )
    text = (tmp_path / "a.html").read_text("utf-8")
    assert "bold" in text
    assert not any(markup in text for markup in ("<b>bold", "<b>tie", "<i>MW", "<img src=x"))


@pytest.mark.parametrize("command", ["maxflow", "whatif"])
def test_the_commands_write_a_page(command, tmp_path, monkeypatch):
    assert run(command, NET, "--plot", tmp_path / "a.html").stdout == run(command, NET).stdout
    assert "Ferrygate" in (tmp_path / "a.html").read_text("utf-8")
    assert "compress" in run(command, NET, "--plot", tmp_path / "b.html.gz", status=2).stderr
    assert ".svg" in run("reassemble", NET, "--plot", tmp_path / "b.html", status=2).stderr
    monkeypatch.setitem(sys.modules, "bokeh", None)
    done = run(command, NET, "--plot", tmp_path / "b.html", status=2)
    assert "pip install matplotlib bokeh" in done.stderr
    assert list(tmp_path.iterdir()) == [tmp_path / "a.html"]
