"""What only a browser can tell of the plan's page: its layout and pixels, real events, and that markup stays text."""

import pytest
from playwright.sync_api import expect

import gsched
from gsched.core.system.names import printable
from gsched.report.page import plan_page
from gsched.report.plan.plan import PlanView
from tests.report.plants import HOSTILE, forge, hostile_plant, planned, planned_again

expect.set_options(timeout=30_000)
TOOLTIP_TITLE = "(title => title?.checkVisibility() && title.innerText)(document.querySelector('#tooltip strong'))"


@pytest.fixture
def show(browser, tmp_path):
    """Opens a plan's page, and afterwards insists that it asked for nothing and met no error."""
    context = browser.new_context(offline=True, timezone_id="Pacific/Auckland", viewport={"width": 1300, "height": 750})
    page, path, requests, faults = context.new_page(), tmp_path / "plan.html", set(), []
    page.on("request", lambda request: requests.add(request.url))
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda fault: faults.append(fault))

    def open_page(plan):
        path.write_text(plan_page(plan), encoding="utf-8")
        page.goto(path.as_uri())
        expect(page.locator("#period")).not_to_be_empty()
        return page

    yield open_page
    context.close()
    assert (requests, faults) == ({path.as_uri()}, [])


def let_it_draw(page):
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")


def picture(page):
    let_it_draw(page)
    return page.evaluate("document.querySelector('canvas').toDataURL()")


def period(page):
    let_it_draw(page)
    return page.inner_text("#period")


def point_at(page, row, share):
    """Moves the pointer to a row, found by the details of its name, and to a share of the chart's width."""
    let_it_draw(page)
    box = page.locator("canvas").bounding_box()
    for y in range(int(box["y"]) + 50, int(box["y"] + box["height"]), 10):
        page.mouse.move(box["x"] + 20, y)
        if page.evaluate(TOOLTIP_TITLE) == row:
            page.mouse.move(x := box["x"] + share * box["width"], y + 10)
            return x, y + 10
    pytest.fail(f"no row {row}")


def words(page, selector):
    return " ".join(page.inner_text(selector).split())


def test_zoom_and_pan(show):
    page = show(forge())
    squeezed = picture(page)
    page.get_by_label("Shrink closed time").uncheck()
    whole = period(page), picture(page)
    assert whole[1] != squeezed
    assert whole[0].startswith("Mon 2 Mar 06:00 \u2013 Tue 3 Mar 06:5")
    x, y = point_at(page, "Saw", 0.4)
    page.mouse.wheel(0, -600)
    expect(page.locator("#period")).not_to_contain_text("Tue")
    zoomed = period(page)
    page.mouse.down()
    page.mouse.move(x - 150, y, steps=3)
    page.mouse.up()
    assert period(page) > zoomed  # later on the same day
    assert page.is_hidden("#story")  # a drag is no click
    page.get_by_role("button", name="Fit").click()
    assert (period(page), picture(page)) == whole
    page.get_by_role("button", name="Zoom in").click()
    assert period(page) != whole[0]


def test_a_click_the_keyboard_alone_and_a_phone(show):
    page = show(forge(now=200))
    plain = picture(page)
    while page.evaluate("document.activeElement.id") != "chart":
        page.keyboard.press("Tab")
    page.keyboard.type("/axle\n")
    assert page.inner_text("#story h2") == "Axle"
    page.get_by_role("searchbox").fill("")
    page.mouse.click(*point_at(page, "Mill", 0.86))
    page.mouse.move(0, 0)
    assert (page.inner_text("#story h2"), picture(page) != plain) == ("Bolt", True)
    page.keyboard.press("Escape")
    assert picture(page) == plain
    assert "Now" in words(page, "footer")
    page.set_viewport_size({"width": 360, "height": 700})
    let_it_draw(page)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_hostile_names_stay_text(show):
    page = show(planned(hostile_plant()))
    assert sorted(page.locator("#listing b").all_inner_texts()) == sorted(map(printable, HOSTILE))
    assert page.inner_text("h1") == HOSTILE[1]
    page.mouse.click(*point_at(page, HOSTILE[1], 0.6))
    assert page.inner_text("#story h2") == HOSTILE[1]
    assert words(page, "#tooltip").count(HOSTILE[1]) == 4
    assert (page.locator("img").count(), page.locator("script").count()) == (0, 2)


def test_every_view_of_a_round_and_its_map(show):
    instance = gsched.read("service-round")
    page = show(PlanView(instance, gsched.solve(instance, "grasp", iterations=1)))
    page.locator("#listing button").first.click()
    for view in page.get_by_role("radio").all():
        view.check()
        let_it_draw(page)
    assert page.locator("#map .lit").count() == 1


def test_what_moved_can_be_shown(show):
    page = show(planned_again())
    plain = picture(page)
    page.check("#old-places")
    assert picture(page) != plain
    for mode in ("By order", "Load", "By machine"):
        page.click(f"#modes >> text={mode}")
        let_it_draw(page)
    page.uncheck("#old-places")
    assert picture(page) == plain
    expect(show(forge()).locator("#old-places")).to_be_hidden()
