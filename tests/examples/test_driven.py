"""What each example does, through `tuiframe.testing`."""

import io
import math
import re

import pytest
import zxingcpp
from PIL import Image

import tuiframe as tf
from examples import (
    candles,
    colors,
    dashboard,
    files,
    form,
    hello,
    latency,
    operations,
    piles,
    plot_stdin,
    qr,
    reel,
    stopwatch,
)
from tuiframe.testing import drive, to_png, to_text


def text(pilot):
    return to_text(pilot.frame)


async def test_hello_is_centered():
    async with drive(hello.app, rows=6, cols=27) as pilot:
        assert pilot.lines() == [
            "  ╭─────────────────────╮  ",
            "  │                     │  ",
            "  │    Hello, 世界!     │  ",
            "  │    Ctrl+C exits.    │  ",
            "  │                     │  ",
            "  ╰─────────────────────╯  ",
        ]


async def test_the_stopwatch_counts_only_while_it_runs():
    watch = stopwatch.Stopwatch()
    async with drive(watch, rows=3, cols=23) as pilot:
        await pilot.press("space")
        await pilot.advance(3)
        await pilot.click(watch)
        stopped = watch.elapsed
        await pilot.advance(60)
        assert 3 <= watch.elapsed == stopped < 60
        await pilot.press("r")
        assert watch.elapsed == 0
        watch.elapsed = 754.5
        await pilot.settle()
        assert pilot.lines() == [
            "▀█  ▀▀█ ▄ ▀▀█ █ █   █▀▀",
            " █  █▀▀ ▄  ▀█ ▀▀█   ▀▀█",
            "▀▀▀ ▀▀▀   ▀▀▀   ▀ ▀ ▀▀▀",
        ]


async def test_the_subclass_has_its_own_header_and_key():
    plot = latency.LatencyPlot([0.1] * 9 + [0.4])
    async with drive(plot, rows=8, cols=40) as pilot:
        assert pilot.lines()[0] == "p50 100 ms   p90 130 ms   p99 373 ms    "
        assert pilot.frame[0, 4].fg == plot.theme.success
        assert pilot.frame[0, 30].fg == plot.theme.error
        await pilot.press("c")
        assert "p50" not in text(pilot)


async def test_the_dashboard_is_fed_by_tasks_and_by_a_thread():
    app = dashboard.Dashboard()
    async with drive(app) as pilot:
        newest, depth = app.requests.series[0].x[-1], app.queue.value
        await pilot.advance(1)
        assert app.requests.series[0].x[-1] > newest
        assert app.queue.value != depth
        await pilot.wait_for("saved shard-")
        await pilot.press("q")
    assert app.stopping.is_set()


async def test_a_failed_poll_leaves_a_gap_and_the_next_one_works(monkeypatch):
    luck = [0.9]
    monkeypatch.setattr(operations.random, "random", lambda: luck[0])
    monkeypatch.setattr(operations.random, "lognormvariate", lambda mean, spread: math.exp(mean))
    app = operations.Operations()
    async with drive(app, rows=36, cols=120) as pilot:
        await pilot.wait_for("5 hosts up")
        assert (app.rate.value, app.p99.value) == (1500, 420)
        assert re.search(r"billing +300 +420 ms +0\.7%", text(pilot))
        luck[0] = 0
        await pilot.wait_for("HTTP Error 503")
        assert app.header.status == "no answer"
        assert math.isnan(app.chart.series[0].y[-1])
        luck[0] = 0.9
        await pilot.wait_for("the endpoint is back")
        assert app.chart.series[0].y[-1] == 90


async def test_the_plot_takes_the_last_number_of_each_line():
    app = plot_stdin.PipePlot(["seq=1 time=12.5 ms", "no number", "-3", "1e2"], "ping")
    async with drive(app) as pilot:
        await pilot.wait_for("end of input")
        assert list(app.plot.values) == [12.5, -3, 100]


async def test_builds_come_finish_and_go():
    app = reel.Builds()
    async with drive(app) as pilot:
        await pilot.press("d", "a")
        assert "#101" not in text(pilot)
        assert app.reel.value.name.plain == "#108 gateway"
        await pilot.advance(25)
        assert "#108 gateway  passed" in text(pilot)
        await pilot.press(*"dddddddd", "a")
        assert len(app.reel.children) == 1


async def test_the_form_checks_then_asks_then_returns():
    async with drive(form.NewServer()) as pilot:
        await pilot.click("Create")
        assert "For the name, use a-z" in text(pilot)
        await pilot.press("enter")
        await pilot.type("db-2\t")
        await pilot.press("right", "tab", "right", "tab", "space", "tab", "enter")
        assert "Create db-2 in America, with 5 cores?" in text(pilot)
        await pilot.press("n")
        assert "with 5 cores?" not in text(pilot)
        await pilot.press("enter", "y")
    assert pilot.result == ("db-2", "America", 5, False)


async def test_the_code_scans_as_what_was_typed():
    async with drive(qr.Encoder()) as pilot:
        await pilot.type("/世界")
        [code] = zxingcpp.read_barcodes(Image.open(io.BytesIO(to_png(pilot.frame))))
        assert code.text == "https://example.org/世界"
        await pilot.paste("x" * 4000)
        assert "too long for a QR code" in text(pilot)


async def test_the_log_follows_the_file_under_the_cursor(tmp_path):
    for name in "ab":
        (tmp_path / f"{name}.log").write_text(f"first of {name}\n")
    async with drive(files.Files(tmp_path)) as pilot:
        await pilot.wait_for("first of a")
        await pilot.press("down")
        await pilot.wait_for("first of b")
        with (tmp_path / "b.log").open("a") as file:
            file.write("\x1b[31msecond\x1b[0m of b\n")
        await pilot.wait_for("second of b")
        assert "first of a" not in text(pilot)
        (tmp_path / "b.log").unlink()
        await pilot.wait_for("No such file")


async def test_the_preview_follows_a_sort_and_a_query(tmp_path):
    for name in "abc":
        (tmp_path / name).write_text(f"first of {name}\n")
    async with drive(files.Files(tmp_path)) as pilot:
        await pilot.press("S")
        await pilot.wait_for("first of c")
        await pilot.type("/b")
        await pilot.wait_for("first of b")


async def test_a_new_kind_of_list_filters_and_chooses():
    async with drive(colors.Colors(), rows=5, cols=40) as pilot:
        await pilot.type("teal")
        assert [line.rstrip() for line in pilot.lines()[:2]] == [
            "▌ ██████  teal",
            "▌ ██████  #008080  rgb(0, 128, 128)",
        ]
        await pilot.press("enter")
    assert pilot.result == "teal"


def test_the_panes_of_a_pile_tint_its_sky():
    scene = piles.Scene(tf.Pile(10, 40), "noon")
    scene.move(0)
    frame, pane = scene.pile.render(), scene.panes[0]
    assert to_text(frame).strip() == "noon   space: next pile   q: quit"
    y, x = pane.y + 3, pane.x + 15
    assert frame[y, x].bg.rgb == pytest.approx(scene.sky[y, x].bg.mix(piles.PANES[0]).rgb, abs=1)


@pytest.mark.parametrize(
    "create",
    [
        lambda: hello.app,
        stopwatch.Race,
        latency.Latency,
        dashboard.Dashboard,
        lambda: plot_stdin.PipePlot(["1", "2"], "stdin"),
        reel.Builds,
        form.NewServer,
        qr.Encoder,
        lambda: files.Files(files.Path(files.__file__).parent),
    ],
)
async def test_any_size_will_do(create):
    async with drive(create(), rows=0, cols=0) as pilot:
        for rows in 0, 1, 2, 3, 5, 24:
            for cols in 0, 1, 2, 7, 80:
                await pilot.resize(rows, cols)
                await pilot.advance(0.1)
        assert "╭" in text(pilot)


async def test_the_candles_follow_the_market():
    market = candles.Market()
    async with drive(market, rows=12, cols=50) as pilot:
        before = pilot.lines()
        await pilot.advance(1)
        assert pilot.lines() != before
        market.candles.prices = [[10, 30, 0, 20], [20, 40, 10, 10]]
        await pilot.settle()
        assert all(label in text(pilot) for label in ("$0", "$40"))
        colors = {pilot.frame[y, x].fg for y in range(12) for x in range(50)}
        assert colors >= {market.theme.success, market.theme.error}


async def test_the_plot_reads_the_negative_numbers_of_a_spreadsheet():
    app = plot_stdin.PipePlot(["month,profit", "1,(3.5)", "2,4-", "3,5"], "profit")
    async with drive(app) as pilot:
        await pilot.wait_for("end of input")
        assert list(app.plot.values) == [-3.5, -4, 5]
