"""The manual is true: its programs run, its links lead somewhere, and it leaves nothing out."""

import inspect
import re
import shutil

import pytest

import tuiframe as tf
from docs.snippets import ROOT, Snippet, pages, snippets
from tests.support.media import write_samples

SNIPPETS = snippets()
WIDGETS = [
    name
    for name in tf.widgets.__all__
    if inspect.isclass(kind := getattr(tf.widgets, name)) and issubclass(kind, tf.Widget)
]


@pytest.fixture(scope="session")
def samples(tmp_path_factory):
    directory = tmp_path_factory.mktemp("samples")
    write_samples(directory)
    return directory


def prose(page):
    return re.sub(r"^```.*?^```$", "", page.read_text("utf-8"), flags=re.MULTILINE | re.DOTALL)


def links(page):
    targets = re.findall(r"\]\(([^\s)]+)[^)]*\)", re.sub("`[^`\n]*`", "", prose(page)))
    return [target for target in targets if not re.match("[a-z]+:", target)]


def anchors(page):
    headings = re.findall("^#+ (.*)", prose(page), flags=re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("snippet", SNIPPETS, ids=str)
def test_a_program_of_the_manual_runs(snippet, samples, tmp_path):
    shutil.copytree(samples, tmp_path, dirs_exist_ok=True)
    snippet.run(tmp_path)


@pytest.mark.parametrize(
    "source",
    [
        "class Broken(tf.Widget):\n  def draw(self, plane): 1 / 0\ntf.App(Broken()).run()",
        "async def test_it(): 1 / 0",
        "async def main():\n  async with tf.Engine() as engine:\n"
        "    await engine.render()\n    1 / 0\nasyncio.run(main())",
    ],
    ids=["app", "test", "engine"],
)
def test_a_broken_program_is_noticed(source, tmp_path):
    snippet = Snippet(pages()[0], 0, f"import asyncio, tuiframe as tf\n{source}", None, "5x20")
    with pytest.raises(RuntimeError, match="ZeroDivisionError"):
        snippet.run(tmp_path)


def test_no_python_block_is_passed_over():
    fences = sum(len(re.findall("``` *py", page.read_text("utf-8"))) for page in pages())
    assert fences == len(SNIPPETS)


@pytest.mark.parametrize("page", pages(), ids=lambda page: str(page.relative_to(ROOT)))
def test_links_and_pictures_resolve(page):
    broken = []
    for link in links(page):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert broken == []


def test_every_page_and_picture_is_linked_to():
    linked = {(p.parent / link.partition("#")[0]).resolve() for p in pages() for link in links(p)}
    assert {*pages()[1:], *(ROOT / "docs" / "images").iterdir()} - linked == set()


def test_no_two_programs_share_a_picture():
    pictures = [snippet.picture for snippet in SNIPPETS if snippet.picture]
    assert sorted(pictures) == sorted(set(pictures))


@pytest.mark.parametrize("name", WIDGETS)
def test_a_widget_has_a_picture_a_program_and_a_line_in_the_index(name):
    assert any(each.picture and re.search(rf"\b{name}[(.)]", each.source) for each in SNIPPETS)
    assert f"[`{name}`](" in (ROOT / "docs" / "widgets.md").read_text("utf-8")


def test_every_equivalent_of_a_notcurses_function_exists():
    owners = {name.lower(): getattr(tf, name) for name in tf.__all__}  # tf.text wins over Text.
    rows = re.findall(r"^\| .*? \| (.*) \|$", prose(ROOT / "docs" / "notcurses.md"), re.MULTILINE)
    codes = [code for row in rows for code in re.findall("`(.*?)`", row)]
    uses = [use for code in codes for use in re.findall(r"\b([A-Za-z]+)\.(\w+)(\(.*)?", code)]
    assert len(uses) > 80
    for owner, name, call in uses:
        assert name in dir(owners[owner.lower()]) or (owner, name) == ("blitter", "name")
        for keyword in re.findall(r"(\w+)=", re.sub(r"(?!^)\(.*?\)", "", call)):
            parameters = inspect.signature(getattr(owners[owner.lower()], name)).parameters
            assert keyword in parameters or "options" in parameters, f"{name}({keyword}=)"


def test_the_readme_repeats_the_figures_of_the_performance_page():
    page = (ROOT / "docs/performance.md").read_text("utf-8")

    def cells(section, row):
        line = re.search(rf"(?ms)^## {section}$.*?^\| {re.escape(row)}([^\n]*)", page)[1]
        return [cell.strip() for cell in line.split("|")[1:] if cell.strip()]

    ours, theirs = (
        float(cells("Displays in scripts", row)[0].removesuffix(" ns"))
        for row in ("`tf.track`", "tqdm")
    )
    assert re.findall(r"\| ([\d.]+)× \|", (ROOT / "README.md").read_text("utf-8")) == [
        cells("Against notcurses", "geometric mean")[-1],
        cells("Against ratatui", "geometric mean")[-1],
        cells("Against Textual", "CPU from launch to exit")[-1],
        cells("Against Textual", "launch to first paint of a 20,000")[-1],
        f"{ours / theirs:.2f}",
    ]
