import datetime
import math
import random
import threading
from collections import namedtuple
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

import tuiframe as tf
from tuiframe.testing import drive
from tuiframe.widgets import Table, TableColumn

FRUIT = [("pear", 10), ("apple", 3), ("fig", 250)]
Pair = namedtuple("Pair", "name count")


@dataclass(slots=True)
class Stock:
    name: str
    count: int


class Plain:
    def __init__(self, name, count):
        self.name, self.count = name, count


def texts(pilot):
    return [line.rstrip() for line in pilot.lines()]


BY_COLUMN = {"name": ["pear", "apple", "fig"], "count": np.array([10, 3, 250])}
NAMED = {
    "dicts": [{"name": name, "count": count} for name, count in FRUIT],
    "dataclasses": [Stock(*row) for row in FRUIT],
    "objects": [Plain(*row) for row in FRUIT],
    "named tuples": [Pair(*row) for row in FRUIT],
    "dict of columns": BY_COLUMN,
    "structured array": np.array(FRUIT, [("name", "U9"), ("count", int)]),
    "frame": pd.DataFrame(BY_COLUMN),
    "frame with an index": pd.DataFrame(BY_COLUMN).set_index("name"),
    "series": pd.DataFrame(BY_COLUMN).set_index("name")["count"],
}
UNNAMED = {"tuples": FRUIT, "array": np.array(FRUIT, object), "items": dict(FRUIT).items()}


@pytest.mark.parametrize("form", [*NAMED, *UNNAMED])
async def test_rows_come_in_many_forms(form):
    columns = None if form in NAMED else ["name", "count"]
    table = Table((NAMED | UNNAMED)[form], columns=columns, key="name")
    async with drive(table, rows=4, cols=20) as pilot:
        assert texts(pilot) == [
            " name   count",
            "▌pear      10",
            " apple      3",
            " fig      250",
        ]
        await pilot.click("count")
        await pilot.type("/p\n")
        assert texts(pilot)[:3] == [" name  ▲count", "▌apple      3", " pear      10"]
        await pilot.press("escape")
        table.update({"name": "fig", "count": 1})
        table.discard("pear")
        await pilot.settle()
        assert texts(pilot)[1:] == ["▌fig        1", " apple      3", ""]


async def test_a_name_finds_its_field_whatever_the_case():
    table = Table([{"unit_price": 2, "name": "fig"}, {"name": "nut"}], ["Name", "Unit price"])
    async with drive(table, rows=3, cols=20) as pilot:
        assert texts(pilot) == [" Name  Unit price", "▌fig            2", " nut            –"]


async def test_only_the_rows_that_show_are_read():
    read = set()

    class Huge(Sequence):
        def __len__(self):
            return 10**9

        def __getitem__(self, index):
            read.add(index)
            return index, f"row {index}"

    async with drive(Table(Huge(), columns=["n", "text"], key="n"), rows=4, cols=30) as pilot:
        await pilot.press("down", "end")
        assert pilot.lines()[-1].startswith("▌999999999  row 999999999")
    assert read == {0, 1, 2, *range(10**9 - 3, 10**9)}


async def test_numbers_line_up_on_their_points():
    values = [1.5, 12, np.float32(0.25), Decimal("7.1"), None, math.nan, -math.inf, 1e20]
    async with drive(Table(values), rows=9, cols=12) as pilot:
        assert texts(pilot) == [
            "     value",
            "▌     1.50",
            "     12.00",
            "      0.25",
            "      7.1",
            "         –",
            "         –",
            "        -∞",
            " 1.000e+20",
        ]


async def test_formats_widths_and_styles():
    columns = [
        TableColumn("day", format="%d %b"),
        TableColumn("n", format=",d", fg=lambda n: "red" if n == 12345 else None),
        TableColumn("ms", field=1, format="{:.0e} ms", align="start"),
        TableColumn("note", field=lambda row: row[2], width="1fr"),
        TableColumn("ok", field=2, width=2, format=lambda _: tf.Text("✓", bg="green")),
    ]
    day = datetime.date(2020, 2, 3)
    rows = [(day, 12345, "世界 and much more"), (day, "n/a", "\x1b[31m")]
    async with drive(Table(rows, columns), rows=3, cols=44) as pilot:
        assert texts(pilot) == [
            " day          n  ms        note          ok",
            "▌03 Feb  12,345  1e+04 ms  世界 and mu…  ✓",
            " 03 Feb     n/a  n/a       ␛[31m         ✓",
        ]
        assert pilot.frame[1, 9].fg == tf.Color("red") != pilot.frame[2, 13].fg
        assert pilot.frame[2, 42].bg == tf.Color("green")


async def test_a_subclass_styles_cells_by_their_row():
    class Stocks(Table):
        columns = ("name", "count")
        sort_by = "count"

        def render_cell(self, row, column, text):
            return tf.Text(text, style="bold") if row[1] > 100 else text

    async with drive(Stocks(FRUIT), rows=4, cols=20) as pilot:
        assert [pilot.frame[y, 1].style for y in (2, 3)] == [tf.Style.NONE, tf.Style.BOLD]


async def test_it_scrolls_both_ways_under_a_fixed_header():
    table = Table(np.arange(1000, 1200).reshape(20, 10), columns=list("abcdefghij"))
    async with drive(table, rows=4, cols=14) as pilot:
        await pilot.press("end", "right")
        assert pilot.lines()[:3] == [
            "    b     c   ",
            " 1181  1182  │",
            "▌1191  1192  ┃",
        ]
        for _ in range(12):
            await pilot.wheel(1, 1, direction="right")
        assert pilot.lines()[2] == "▌ 1198  1199 ┃"
        await pilot.resize(4, 10)
        assert pilot.lines()[2] == "▌ 1198  …┃"
        await pilot.resize(4, 14)
        await pilot.drag((3, 12), (3, 0))
        assert pilot.lines()[2].startswith("▌1190")


@pytest.mark.parametrize("descending", [False, True])
def test_mixed_values_sort_with_the_missing_last(descending):
    day = datetime.date(2020, 1, 1)
    ordered = [-math.inf, np.int8(1), Decimal("1.5"), 2.0, 10**400, "a", "B", 1j, 2j, day]
    missing = [None, math.nan, Decimal("sNaN"), pd.NA, pd.NaT]
    values = random.Random(1).sample(ordered + missing, 15)
    table = Table([[value] for value in values], ["v"], sort_by="v", descending=descending)
    shown = [id(value) for (value,) in table.shown]
    assert shown[:10] == list(map(id, ordered[::-1] if descending else ordered))
    assert shown[10:] == [id(value) for value in values if id(value) in map(id, missing)]


@pytest.mark.parametrize("seed", range(4))
def test_live_updates_agree_with_sorting_afresh(seed):
    rng, model = random.Random(seed), {}
    table = Table(columns=["id", "v"], key="id", filter=lambda row: row[1] != 3)
    for _ in range(1500):
        key, chance = rng.randrange(150), rng.random()
        if chance < 0.55:
            model[key] = key, rng.choice([None, 1, 2.5, 3, 4, 7])
            table.update(model[key])
        elif chance < 0.9:
            model.pop(key, None)
            table.discard(key)
        elif chance < 0.91:
            table.sort(rng.choice([None, "v"]), descending=rng.random() < 0.5)
        elif chance < 0.915:
            table.rows = list(model.values())
        else:
            rows, sign = [r for r in model.values() if r[1] != 3], -1 if table.descending else 1
            if table.sort_by:
                rows.sort(key=lambda row: math.inf if row[1] is None else sign * row[1])
            held = table.value if table.index else None
            assert table.shown == rows
            assert held is None or table.value == held
            if rows:
                table.index = rng.randrange(len(rows))
    assert table.rows == list(model.values())


async def test_the_cursor_stays_on_its_row_and_in_its_place_on_the_screen():
    given = [[name, at] for at, name in enumerate("abcdefghij")]
    table = Table(given, ["name", "n"], key="name", sort_by="n")
    async with drive(table, rows=4, cols=12) as pilot:
        table.update(["j", -1])
        assert table.value == ["j", -1]  # It rests at the top until it is moved.
        await pilot.press(*["down"] * 5, "up")
        before = pilot.lines()[2][:9]
        table.update(["x", -2], ["y", -3])
        table.discard("a")
        await pilot.settle()
        assert pilot.lines()[2][:9] == before == "▌d      3"
        assert len(given) == 10
        assert given[9] == ["j", 9]
        given.reverse()
        table.rows = given
        assert table.value == ["d", 3]
        table.discard("d")
        assert table.value == ["e", 4]


async def test_rows_that_the_caller_changes_in_place_show_after_a_refresh():
    rows = list(FRUIT)
    table = Table(rows, ["name", "count"], sort_by="name")
    async with drive(table, rows=4, cols=20) as pilot:
        await pilot.press("end")
        del rows[:2]
        table.refresh()
        await pilot.settle()
        assert texts(pilot)[1:] == ["▌fig      250", "", ""]


async def test_keys_and_clicks_go_round_the_sorts():
    table = Table(FRUIT, ["name", "count"])
    async with drive(table) as pilot:
        sorts = []
        for key in "sSss":
            await pilot.press(key)
            sorts.append((table.sort_by, table.shown[0][0]))
        for _ in range(3):
            await pilot.click("name")
            sorts.append((table.sort_by, table.shown[0][0]))
    assert sorts == [
        *[("name", "apple"), ("name", "pear"), ("count", "fig"), (None, "pear")],
        *[("name", "apple"), ("name", "pear"), (None, "pear")],
    ]


async def test_the_query_searches_what_cells_show_in_a_long_table():
    table = Table({"n": np.arange(60_000)}, [TableColumn("n", format="#x")])
    async with drive(table, rows=4, cols=30) as pilot:
        await pilot.type("/")
        await pilot.paste("0XBEEF")
        assert texts(pilot)[1:] == ["▌0xbeef", "", "/ 0XBEEF          1 of 60,000"]


def test_assigning_the_filter_again_judges_again():
    hidden = set()
    table = Table(FRUIT, filter=lambda row: row[0] not in hidden)
    assert table.shown == FRUIT
    hidden.add("pear")
    table.filter = table.filter
    assert table.shown == FRUIT[1:]


async def test_selection():
    changes, chosen = [], []
    table = Table(FRUIT, key=0, multiple=True, on_change=changes.append, on_select=chosen.append)
    async with drive(table, rows=4, cols=20) as pilot:
        await pilot.press("space", "enter")
        await pilot.click(3, 1)
        assert texts(pilot)[1:] == [" ✓ pear    10", " · apple    3", "▌✓ fig    250"]
        table.rows = [("fig", 1), ("nut", 2)]
        assert table.selected == [("fig", 1)]
        await pilot.press("ctrl+a")
    assert changes == [FRUIT[:1], FRUIT[::2], [("fig", 1), ("nut", 2)]]
    assert chosen == FRUIT[:1]


async def test_an_empty_table_is_fed_from_a_generator_and_from_threads():
    async def rows():
        yield {"id": 0, "by": "feed"}

    table = Table(key="id", sort_by="id", placeholder="Waiting")
    async with drive(table, rows=3, cols=13) as pilot:
        assert pilot.lines()[1] == "   Waiting   "
        table.feed(rows())
        await pilot.wait_for("feed")

        def work(start):
            for number in range(start, 2000, 2):
                table.append({"id": number, "by": "thread"})

        threads = [threading.Thread(target=work, args=(start,)) for start in (0, 1)]
        for thread in threads:
            thread.start()
        await pilot.wait_for(lambda: not any(thread.is_alive() for thread in threads))
        assert [row["id"] for row in table.shown] == list(range(2000))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Table("abc"), "rows are a sequence"),
        (lambda: Table({"a": 1}), "a sequence for each column"),
        (lambda: Table({"a": [1], "b": []}), "not all of one length"),
        (lambda: Table(np.zeros((1, 1, 1))), "one or two dimensions"),
        (lambda: Table(FRUIT, columns="ab"), "columns are a list"),
        (lambda: Table(NAMED["dataclasses"], ["name", "cuont"]), "column 'cuont'; they have"),
        (lambda: Table(NAMED["frame"], ["name", "cuont"]), "column 'cuont'; they have"),
        (lambda: Table(NAMED["dicts"], key="id"), "lacks the key 'id'"),
        (lambda: Table(NAMED["dicts"], sort_by="id"), "no column 'id'"),
        (lambda: Table(FRUIT).update(("fig", 1)), "give the table one"),
        (lambda: Table(filter="fig"), "text goes in `query`"),
        (lambda: TableColumn("a", format="2.f"), "is not a format"),
        (lambda: TableColumn("a", width="wide"), "width is cells"),
    ],
)
def test_bad_input_fails_at_the_call(make, message):
    with pytest.raises((TypeError, ValueError), match=message):
        make()


def test_what_is_refused_changes_nothing():
    table = Table(NAMED["dicts"], key="name", sort_by="count")
    before = table.shown
    with pytest.raises(ValueError, match="no column"):
        table.sort("nope", descending=True)
    with pytest.raises(ValueError, match="lacks the key"):
        table.update({"name": "nut"}, {"count": 1})
    with pytest.raises(ValueError, match="no column"):
        table.rows = [{"name": "nut"}]
    assert table.shown == before


@pytest.mark.parametrize("change", [lambda t: t.update(("fig", 1)), lambda t: t.discard("pear")])
def test_a_change_is_refused_while_two_rows_share_a_key(change):
    rows = [*FRUIT, ("pear", 11)]
    table = Table(rows, ["name", "count"], key="name")
    with pytest.raises(ValueError, match="2 rows have the key 'pear'"):
        change(table)
    assert table.shown == rows
    table.rows = FRUIT
    change(table)
    assert table.shown != FRUIT


async def test_on_highlight_follows_sorts_and_queries_and_not_assignments():
    seen = []
    table = Table(FRUIT, ["name", "count"], on_highlight=lambda row: seen.append(row[0]))
    async with drive(table) as pilot:
        await pilot.press("s", "S")
        await pilot.click("count")
        await pilot.type("/fi\n")
        await pilot.press("escape", "down")
        await pilot.press("s")  # The cursor now stays with its row.
        table.sort("name")
        table.query = "apple"
        await pilot.settle()
    assert seen == ["apple", "pear", "apple", "fig", "apple", "pear"]


async def test_a_long_sort_shows_that_it_is_busy_and_newer_input_replaces_it():
    seen, rows = [], [(f"host{n * 7919 % 40_000}",) for n in range(40_000)]
    table = Table(rows, ["host"], on_highlight=seen.append)
    async with drive(table, rows=4, cols=30) as pilot:
        table.sort("host")
        table.draw(plane := tf.Pile(4, 30).new_plane(4, 30))
        assert "sorting…" in plane.lines()[-1]
        await pilot.press("S")
        await pilot.wait_for(lambda: seen)
        assert (seen, texts(pilot)[1][:10]) == ([("host39999",)], "▌host39999")
        table.descending = False
        assert table.shown[:3] == [("host0",), ("host1",), ("host2",)]


async def test_enter_after_a_long_query_waits_for_the_match():
    chosen = []
    table = Table({"n": np.arange(80_000)}, on_select=chosen.append, on_change=chosen.append)
    table.multiple = True
    async with drive(table) as pilot:
        await pilot.press(*"/7999", "enter", "ctrl+a", "/", "9", "enter", "enter")
        await pilot.wait_for(lambda: len(chosen) == 2)
    assert chosen == [[{"n": n} for n in range(80_000) if "7999" in str(n)], {"n": 79999}]


async def test_one_stray_text_does_not_left_align_numbers():
    table = Table(columns=["host", "latency"], key="host")
    async with drive(table, rows=3, cols=16) as pilot:
        for rows in ([("a", "starting")], [("a", 5), ("b", "n/a")]):
            table.update(*rows)
            await pilot.settle()
        assert texts(pilot)[1:] == ["▌a            5", " b          n/a"]


async def test_a_row_style_fills_the_row_and_a_column_wins():
    table = Table(
        [*FRUIT, ("世界", 999)],
        ["name", TableColumn("count", fg="success")],
        row_fg=lambda row: "warning" if row[1] > 100 else None,
        row_bg=lambda row: "error" if row[1] > 100 else None,
        row_style=lambda row: "italic" if row[1] > 100 else None,
        multiple=True,
    )
    async with drive(table, rows=5, cols=20) as pilot:
        theme, frame = table.theme, pilot.frame
        assert {frame[y, x].bg for y in (3, 4) for x in range(20)} == {theme.error}
        assert frame[2, 19].bg == theme.background
        for y in (3, 4):
            assert (frame[y, 3].fg, frame[y, 13].fg) == (theme.warning, theme.success)
            assert frame[y, 3].style == frame[y, 13].style == tf.Style.ITALIC


async def test_frozen_columns_stay_as_the_others_scroll():
    rows = [(name, *range(at, at + 6000, 1000)) for name, at in (("世界", 1001), ("bee", 2002))]
    table = Table(rows, list("nabcdef"), frozen_columns=1)
    async with drive(table, rows=4, cols=20) as pilot:
        await pilot.press("right", "right")
        assert texts(pilot)[:3] == [
            " n        c     d",
            "▌世界 │3001  4001  …",
            " bee  │4002  5002  …",
        ]
        await pilot.click(0, 1)
        assert table.sort_by == "n"
        await pilot.click("d")
        assert table.sort_by == "d"
        await pilot.press(*["right"] * 5)
        assert texts(pilot)[2] == " bee  │  6002  7002"
        await pilot.resize(4, 9)  # Too narrow for anything to be frozen.
        await pilot.press(*["right"] * 9)
        assert texts(pilot)[2].endswith("7002")


async def test_cells_of_several_lines():
    rows = [("a", "one\ntwo", 1), ("b", "short", 2), ("c", "a long note that goes on and on", 3)]
    table = Table(rows, ["id", TableColumn("note", width=9), "n"], max_row_height=3)
    async with drive(table, rows=7, cols=19) as pilot:
        assert texts(pilot) == [
            " id  note       n",
            "▌a   one        1",
            "▌    two",
            " b   short      2",
            " c   a long     3",
            "     note that",
            "     goes on…",
        ]
        await pilot.click("note that")
        await pilot.resize(5, 19)
        assert [line[:14].rstrip() for line in texts(pilot)[:3]] == [
            " id  note",
            " b   short",
            "▌c   a long",
        ]
        await pilot.wheel(1, 1, direction="up")
        assert texts(pilot)[1].startswith(" a   one")


def test_marks_can_be_assigned_in_any_order_without_a_key():
    frame = pd.DataFrame({"n": range(3000), "x": math.nan})
    table = Table(frame, multiple=True)
    table.selected = table.shown[::-2]
    assert [row["n"] for row in table.selected] == list(range(1, 3000, 2))


async def test_a_subclass_keeps_names_that_the_table_has_gained():
    class Mine(Table):
        def __init__(self):
            super().__init__(FRUIT)
            self.highlighted, self.frozen_columns = {"pear"}, ["name"]

        def row_style(self, row):
            return "red"

    async with drive(table := Mine(), rows=2, cols=12) as pilot:
        assert texts(pilot)[1] == "▌pear  10"
    assert (table.highlighted, table.frozen_columns) == ({"pear"}, ["name"])


@pytest.mark.parametrize("role", ["error", "surface"])
async def test_a_cell_of_text_takes_the_roles_of_the_theme(role):
    rows = [(tf.Text("down", fg=role),), (tf.Text("up", bg=role),), ("a longer one",)]
    table = Table(rows[::-1], ["state"])
    async with drive(table, rows=4, cols=16) as pilot:
        color = table.theme.resolve(role)
        assert [line.strip() for line in pilot.lines()[2:]] == ["up", "down"]
        assert (pilot.frame[3, 1].fg, pilot.frame[2, 1].bg, pilot.frame[2, 9].bg) == (color,) * 3
