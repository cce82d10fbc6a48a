"""The page, in a real browser that is offline."""

import shutil

import networkx as nx
import pytest
from oracles import ROOT
from playwright.sync_api import sync_playwright

import mlst_exact as mx

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(not BROWSER, reason="Chromium is not installed")
HOSTILE = {"Faro": "</script>", "Vigo": "<img src=x onerror=alert(1)>", "Soria": "{{script}}<!--"}


def click_site(page, name):
    where = "name => { const at = map.latLngToContainerPoint(points[names.indexOf(name)]); return {x: at.x, y: at.y} }"
    page.locator("#map").click(position=page.evaluate(where, name))


def test_a_planner_can_explore_it(tmp_path):
    graph = nx.relabel_nodes(mx.read_graph(ROOT / "examples/fibre.csv"), HOSTILE)
    plan = mx.plan(graph, reach=400, gateways=["Barcelona"], repeatable=True)
    worst = mx.audit(graph, plan, reach=400, gateways=["Barcelona"]).failures[0]
    mx.write_result(plan, tmp_path / "plan.html")
    mx.write_result(mx.audit(nx.path_graph(6), [1, 4]), tmp_path / "audit.html")
    (tmp_path / "notebook.html").write_text(f'<meta charset="utf-8">{plan._repr_html_()}', "utf-8")
    troubles, fetched = [], []
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=BROWSER)
        page = browser.new_context(offline=True, viewport={"width": 1200, "height": 900}).new_page()
        page.on("console", lambda message: troubles.append(message.text))
        page.on("pageerror", lambda error: troubles.append(error))
        page.on("dialog", lambda dialog: troubles.append(dialog.message))
        page.on("request", lambda request: fetched.append(request.url))
        page.goto((tmp_path / "plan.html").as_uri())
        assert page.inner_text("h1") == "Proved optimal" and "gateway (1)" in page.inner_text(
            "#legend"
        )

        click_site(page, "</script>")
        route = page.locator("#chosen p").nth(1).inner_text().split(" → ")
        assert (route[0], route[-1]) == ("</script>", "Barcelona") and {*route[1:-1]} <= plan.relays

        page.select_option("#failure", "0")
        assert worst.name in page.inner_text("#chosen")
        assert page.evaluate("highlight.getLayers().length") == len(worst.cut_off) + 1 + len(
            worst.sites
        )

        page.fill("#search", "onerror")
        assert HOSTILE["Vigo"] in page.locator("#rows td:first-child").all_inner_texts()
        page.fill("#search", "malaga")
        assert "Málaga" in page.locator("#rows td:first-child").all_inner_texts()
        assert page.locator("#rows tbody tr").count() < 5 and not page.locator("img").count()

        zoom = page.evaluate("map.getZoom()")
        page.click(".leaflet-control-zoom-in")
        page.wait_for_function(f"() => map.getZoom() > {zoom}")

        page.set_viewport_size({"width": 375, "height": 700})
        assert page.evaluate("document.documentElement.scrollWidth") <= 375

        page.goto((tmp_path / "audit.html").as_uri())
        assert "no relays join" in page.inner_text("#rows")
        page.goto((tmp_path / "notebook.html").as_uri())
        assert "gateway (1)" in page.frame_locator("iframe").locator("#legend").inner_text()
    assert not troubles and all(url.startswith("file:") for url in fetched)
