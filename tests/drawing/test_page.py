"""The interactive page, used in a real browser."""

import io
import re
from dataclasses import replace

import numpy as np
from matplotlib.image import imread
from samples import on_sheets_of
from truth import random_instance

import mcsopt
from mcsopt.drawing.page import panels, scene
from mcsopt.problem.result import Bound
from mcsopt.writing.cuts import cuts_of

PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
IDLE = (0xF1, 0xF2, 0xF4)


def by_hand(plan):
    return mcsopt.Result(plan, Bound(plan.instance.longest, "longest", {}), "by hand")


def four_jobs(**keywords):
    """a and b fill the left half, b on top. Then comes c, which is low, and d."""
    keywords = {"ids": ["a", "b", "c", "d"]} | keywords
    instance = mcsopt.Instance.of_jobs([10, 10, 5, 5], [5, 3, 2, 8], machines=8, **keywords)
    return by_hand(mcsopt.Plan.of_jobs(instance, [0, 0, 10, 15]))


def spot(page, across, up, canvas="#chart"):
    """A point of the window, from shares of a canvas."""
    box = page.locator(canvas).bounding_box()
    return box["x"] + across * box["width"], box["y"] + (1 - up) * box["height"]


def card(page, selector):
    if not page.is_visible(selector):
        return None
    title, *cells = page.locator(selector).locator("h2, dt, dd").all_text_contents()
    return {"title": title, **dict(zip(cells[::2], cells[1::2], strict=True))}


def hover(page, across, up, canvas="#chart"):
    page.mouse.move(*spot(page, across, up, canvas))
    return card(page, "#tooltip")


def find(page, text):
    page.fill("#search", text)
    page.press("#search", "Enter")
    return card(page, "#details")


def zoom(page):
    page.evaluate("new Promise(requestAnimationFrame)")
    return int(re.sub(r"\D", "", page.inner_text("#zoom")))


def colour_at(page, across, up):
    x, y = spot(page, across, up)
    shot = page.screenshot(clip={"x": x, "y": y, "width": 1, "height": 1})
    return tuple((imread(io.BytesIO(shot))[0, 0, :3] * 255).round())


def test_hover_zoom_and_pan_with_a_mouse(open_page):
    page = open_page(four_jobs())
    assert hover(page, 0.3, 0.9) == {
        **{"title": "b", "cluster": "0", "start": "0", "end": "10", "duration": "10"},
        **{"machines": "3", "numbers": "5-7"},
    }
    assert hover(page, 0.65, 0.15)["title"] == "c"
    assert hover(page, 0.65, 0.8) is None
    assert colour_at(page, 0.65, 0.8) == IDLE != colour_at(page, 0.6, 0.12)

    hover(page, 0.1, 0.3)
    page.mouse.wheel(0, -400)
    page.wait_for_function("document.getElementById('zoom').value == '400%'")
    assert hover(page, 0.95, 0.3)["title"] == "a"
    for _ in range(4):
        page.mouse.move(*spot(page, 0.95, 0.3))
        page.mouse.down()
        page.mouse.move(*spot(page, 0.1, 0.3))
        page.mouse.up()
    assert card(page, "#details") is None
    assert hover(page, 0.2, 0.3)["title"] == "d"
    page.click("#fit")
    assert hover(page, 0.2, 0.3)["title"] == "a"


def test_the_keyboard_alone_is_enough_and_the_page_prints(open_page):
    page = open_page(four_jobs())
    for key, selected in [("n", "a"), ("n", "b"), ("n", "c"), ("p", "b")]:
        page.keyboard.press(key)
        assert card(page, "#details")["title"] == selected
    page.keyboard.type("+++")
    assert zoom(page) == 410
    for _ in range(16):
        page.keyboard.press("ArrowRight")
    assert hover(page, 0.2, 0.5)["title"] == "d"
    page.keyboard.type("0/c\n")
    assert (zoom(page), card(page, "#details")["title"]) == (100, "c")
    page.keyboard.press("n")  # The search has let go of the keys.
    assert (card(page, "#details")["title"], page.input_value("#search")) == ("d", "c")
    page.keyboard.type("/x")
    page.keyboard.press("Escape")
    assert (card(page, "#details"), page.input_value("#search")) == (None, "")
    page.keyboard.press("n")
    assert card(page, "#details")["title"] == "a"

    page.emulate_media(media="print")
    assert not page.is_visible("#tools")
    assert b"/Subtype /Image" in page.pdf()


def test_tap_and_pinch_on_a_phone(open_page):
    page = open_page(four_jobs(), **PHONE)
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    x, y = spot(page, 0.3, 0.9)
    page.touchscreen.tap(x, y)
    assert card(page, "#tooltip")["title"] == card(page, "#details")["title"] == "b"
    touch = page.context.new_cdp_session(page)
    for kind, reach in [("touchStart", 20), ("touchMove", 40), ("touchMove", 60), ("touchEnd", 0)]:
        fingers = [{"x": x + side * reach, "y": y} for side in (-1, 1) if reach]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    assert zoom(page) == 300


def test_a_phone_shows_the_answer_and_scrolls_unless_there_is_more_to_pan(open_page):
    instance = mcsopt.Instance.of_jobs([10] * 100, [1] * 100, machines=100)
    page = open_page(by_hand(mcsopt.Plan.of_jobs(instance, [0] * 100)), **PHONE)
    touch = page.context.new_cdp_session(page)

    def swipe_scrolls_the_page():
        page.evaluate("scrollTo(0, 0)")
        x, y = spot(page, 0.5, 0.6)
        for kind, up in [("touchStart", 0), *(("touchMove", 30 * n) for n in range(1, 6))]:
            finger = {"x": x, "y": y - up}
            touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [finger]})
        touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        zoom(page)
        return page.evaluate("scrollY") > 0

    find(page, "42")
    details, chart = (page.locator(part).bounding_box() for part in ("#details", "#chart"))
    assert 0 <= chart["y"] < chart["y"] + chart["height"] <= details["y"] < 844 - 100
    assert zoom(page) > 100 and not swipe_scrolls_the_page()
    page.click("#fit")
    assert zoom(page) == 100 and swipe_scrolls_the_page()


def test_time_zooms_alone_and_a_long_list_unfolds(open_page):
    after = [[]] * 100 + [list(range(100))]
    memory = {"memory": ([1536] * 101, 2**18)}
    jobs = {"machines": 100, "after": after, "resources": memory}
    instance = mcsopt.Instance.of_jobs([10] * 101, [1] * 101, **jobs)
    page = open_page(by_hand(mcsopt.Plan.of_jobs(instance, [0] * 100 + [10])))
    top = hover(page, 0.4, 0.95)
    assert top["memory"] == "1,536 MiB (1.5 GiB)"
    page.keyboard.type("t+++")
    assert zoom(page) == 410 and hover(page, 0.41, 0.95) == top
    assert "of 262,144 MiB (256 GiB)" in hover(page, 0.3, 0.2, "#usage")["memory"]
    page.keyboard.type("t0+++")
    assert zoom(page) == 410 and hover(page, 0.4, 0.95) != top

    find(page, "100")
    page.click("#details button:text('and 60 more')")
    assert page.locator("#details button").all_inner_texts() == list(map(str, range(100)))


def test_search_finds_one_job_among_many(open_page):
    instance = random_instance(np.random.default_rng(0), False, items=20_000, clusters=2)
    result = mcsopt.solve(instance, time_limit=0)
    page = open_page(result)
    found = find(page, "1234")
    assert (found["title"], found["start"]) == ("1234", f"{result.plan.start[1234]:,}")
    assert page.inner_text("#found") == "1 of 12"
    assert zoom(page) > 1000
    page.click("#next-match")
    assert card(page, "#details")["title"] == "11234"
    page.focus("#chart")
    page.keyboard.press("Enter")
    assert page.inner_text("#found") == "3 of 12"
    assert find(page, "none") is None
    assert page.inner_text("#found") == "no match"


def test_users_text_stays_text(open_page):
    ids = ["</script><script>alert(1)</script>", "<!--<script>", "$scene \u2028 \\", "<b>計算&amp;"]
    name = "</SCRIPT><img src=x>"
    result = four_jobs(ids=ids, resources={name: ([1, 2, 3, 4], 4)}, after=[[], [], [0], [1]])
    page = open_page(replace(result, method="<img src=y>"))
    for demand, text in enumerate(ids, 1):
        assert find(page, text).items() >= {"title": text, name: str(demand)}.items()
    assert page.locator("#details button").all_text_contents() == [ids[1]]
    assert name in page.inner_text("header")
    assert page.locator("img, b").count() == 0


def test_numbers_are_exact_beyond_floats(open_page):
    durations = [10**15 - 1] * 11 + [2]
    instance = mcsopt.Instance.of_jobs(durations, [1] * 12, machines=1)
    page = open_page(by_hand(mcsopt.Plan.of_jobs(instance, np.cumsum([0, *durations[:-1]]))))
    last = find(page, "11")
    assert (last["start"], last["end"]) == ("10,999,999,999,999,989", "10,999,999,999,999,991")
    assert last["end"] in page.inner_text("header")


def test_resources_dependencies_and_jobs_without_machines(open_page):
    instance = mcsopt.Instance.of_jobs(
        [4, 4, 4],
        [2, 0, 1],
        machines=[2, 0],
        ids=["load", "copy", "report"],
        resources={"memory": ([1.5, 3, 0.25], 4)},
        releases=[0, 1, 0],
        after=[[], [], [0, 1]],
        fixed=[None, 2, None],
        allowed=[None, [1], None],
    )
    page = open_page(by_hand(mcsopt.Plan.of_jobs(instance, [0, 2, 6], cluster=[0, 1, 0])))
    in_use = hover(page, 0.38, 0.5, "#usage")
    assert (in_use["machines"], in_use["memory"]) == ("2 of 2", "4.5 of 8")
    page.select_option("#scope", "cluster 1")
    assert hover(page, 0.38, 0.5, "#usage")["memory"] == "3 of 4"
    assert hover(page, 0.5, 0.09)["title"] == "copy"

    find(page, "report")
    assert page.locator("#details :is(h3, button)").all_inner_texts() == [
        "Waits for",
        "load",
        "copy",
    ]
    page.click("#details button:text('copy')")
    rules = {"release": "1", "fixed start": "2", "may use": "1"}
    assert card(page, "#details").items() >= {"title": "copy", **rules}.items()
    assert page.locator("#details :is(h3, button)").all_inner_texts() == ["Needed by", "report"]


def test_sheets_turned_parts_and_their_cuts(open_page):
    instance = mcsopt.Instance.of_rectangles(
        [4, 2.5], [9, 3], width=10, strips=2, rotate=True, spacing=0.5, guillotine=True, unit="cm"
    )
    plan = mcsopt.Plan.of_rectangles(instance, [0, 0], [0, 0], strip=[0, 1], rotated=[1, 0])
    result = on_sheets_of(by_hand(plan), 5)
    page = open_page(result)
    assert page.inner_text("h1") == "2 items on 2 sheets of 10 × 5 cm"
    assert find(page, "0").items() >= {"size": "4 × 9 cm", "turned": "yes, by 90°"}.items()
    steps = []
    for _ in cuts_of(result).step:
        page.click("#next-cut")
        steps.append(page.inner_text("#cut-text"))
    assert steps == [
        "sheet 0, cut 1 of 2: horizontal at y = 4 cm, from x = 0 to 10",
        "sheet 0, cut 2 of 2: vertical at x = 9 cm, from y = 0 to 4",
        "sheet 1, cut 1 of 2: horizontal at y = 3 cm, from x = 0 to 10",
        "sheet 1, cut 2 of 2: vertical at x = 2.5 cm, from y = 0 to 3",
    ]


def test_past_the_limit_the_page_shows_the_load_and_says_so(open_page, monkeypatch):
    monkeypatch.setattr(scene, "MAX_ITEMS_DRAWN", 3)
    page = open_page(four_jobs())
    assert "Single jobs are drawn up to 3," in page.inner_text("#notice")
    assert not page.is_visible("#search")
    assert hover(page, 0.65, 0.5)["machines"] == "25% in use"


def test_jobs_in_too_many_pieces_lie_in_lanes(open_page, monkeypatch):
    monkeypatch.setattr(panels, "MAX_BOXES", 3)
    page = open_page(four_jobs())
    assert [hover(page, 0.3, up)["title"] for up in (0.3, 0.8)] == ["a", "b"]
    assert "numbers" not in find(page, "d")


def test_empty_plans(open_page):
    for result in (
        mcsopt.schedule([], [], machines=4),
        mcsopt.pack([], [], width=4, guillotine=True),
    ):
        page = open_page(result)
        page.keyboard.type("n+]/x\n")
        assert hover(page, 0.5, 0.5) is None
        assert page.inner_text("#found") == "no match"


def test_cuts_start_at_the_selected_part_and_stay_in_view_on_a_phone(open_page):
    sizes = {
        "widths": [1200, 590, 290],
        "heights": [1200, 390, 190],
        "ids": ["top", "door", "rail"],
    }
    stock = [mcsopt.Stock(1200, 1200, id="square", cost=1), mcsopt.Stock(2440, 1220, cost=3)]
    result = mcsopt.cut(**sizes, quantities=[40, 12, 20], stock=stock, guillotine=True, kerf=3)
    page = open_page(result, viewport={"width": 360, "height": 640})
    assert page.evaluate("page.scene.panels[0].name") == "sheets 1-40 × 40"
    page.fill("#search", "rail")
    sheets = page.evaluate("page.scene.sheetsOf(page.scene.cluster.grid[page.state.selected])")
    assert "stock" in page.inner_text("#details")
    page.click("#next-cut")
    assert re.match(rf"sheet {sheets}, cut 1 of \d+: .*; fence", page.inner_text("#cut-text"))
    in_view = """() => {
      page.zoomBy(8);
      return Array.from(page.cuts.columns.step.grid, (_, cut) => {
        page.cuts.slider.value = cut + 1;
        page.cuts.step(0);
        const { x, y, width, height } = page.cuts.lineOf(cut);
        return x + width >= 0 && y + height >= 0 && x <= page.view.size.x && y <= page.view.size.y;
      });
    }"""
    seen = page.evaluate(in_view)
    assert len(seen) > 20 and all(seen)


def test_bars_have_one_length(open_page):
    page = open_page(mcsopt.cut([2150, 1640], None, ids=["post", "rail"], stock=6000, kerf=3))
    page.fill("#search", "rail")
    assert "1,640" in page.inner_text("#details") and "×" not in page.inner_text("#details")
