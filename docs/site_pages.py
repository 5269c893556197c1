"""The pages of the site that are not under docs/: the README, the examples and the reference.

Links in the repository lead from file to file. Here they are made to lead to these pages, and the
first mention of a public name in each section of a guide is linked to the reference.
"""

import inspect
import posixpath
import re
import sys
from collections import Counter, defaultdict
from pathlib import Path
from typing import Any

from mkdocs.structure.files import File, Files

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT))

from docs.public_names import is_ours, public_names  # noqa: E402

NAMES = {path: each for path, each in public_names().items() if not inspect.ismodule(each)}
EXAMPLES = sorted(path.name for path in (ROOT / "examples").glob("*.py"))
MOVED = {
    "README.md": "index.md",
    "CHANGELOG.md": "changelog.md",
    "CONTRIBUTING.md": "contributing.md",
}
PLACES = MOVED | {f"examples/{name}": f"examples/{name[:-3]}.md" for name in EXAMPLES}
PLACES |= {"examples": "examples/index.md", "LICENSE": "license.md"}
_LAYERS = {"script": "Scripts", "engine": "Planes", "visual": "Pictures", "terminal": "Terminals"}


def _reference_title(path: str) -> str:
    module, _, name = path.rpartition(".")
    home = NAMES[path].__module__.split(".") if is_ours(NAMES[path]) else []
    if module == "tuiframe.widgets" and home:
        return f"Widgets: {home[2]}"
    if module == "tuiframe":
        return _LAYERS.get(home[1], "Apps") if home and name[0].isalpha() else "Type aliases"
    return module


def _reference() -> dict[str, tuple[str, str]]:
    """By the place of each page of the reference, its title and its text."""
    groups = defaultdict(list)
    for path in NAMES:
        groups[_reference_title(path)].append(path)
    pages = {}
    for title, paths in sorted(groups.items(), key=lambda item: (item[0].islower(), item[0])):
        module = paths[0].rpartition(".")[0]
        parts = [f"# {title}", f"Import these from `{module}`.", *(f"::: {path}" for path in paths)]
        pages[f"reference/{re.sub(r'[^a-z]+', '-', title.lower())}.md"] = title, "\n\n".join(parts)
    return pages


def _examples() -> dict[str, tuple[str, str]]:
    pages, index = {}, []
    for name in EXAMPLES:
        source = (ROOT / "examples" / name).read_text("utf-8")
        pages[PLACES[f"examples/{name}"]] = name, f"# {name}\n\n````python\n{source}````\n"
        summary = source.splitlines()[0].strip('"')
        index.append(f"| [{name}]({name[:-3]}.md) | {summary} |")
    table = "\n".join(["# Examples\n\n| Program | Shows |\n|---|---|", *index])
    return {"examples/index.md": ("Examples", table)} | pages


def on_config(config: Any) -> None:
    for section, pages in ("Examples", _examples()), ("Reference", _reference()):
        config.nav.insert(-1, {section: [{title: place} for place, (title, _) in pages.items()]})
    config.nav[-1]["Project"].append({"Licence": "license.md"})


def on_files(files: Files, config: Any) -> None:
    texts = {place: text for place, (_, text) in (_examples() | _reference()).items()}
    texts |= {place: (ROOT / name).read_text("utf-8") for name, place in MOVED.items()}
    texts["license.md"] = (ROOT / "LICENSE").read_text("utf-8")
    for place, text in texts.items():
        files.append(File.generated(config, place, content=text))


def on_page_markdown(markdown: str, page: Any, **_: Any) -> str:
    place = page.file.src_uri
    if place.startswith(("reference/", "examples/")):
        return markdown
    folder = "" if place in MOVED.values() else posixpath.join("docs", posixpath.dirname(place))

    def relinked(link: re.Match[str]) -> str:
        target = posixpath.normpath(posixpath.join(folder, link[1]))
        target = PLACES.get(target, target.removeprefix("docs/"))
        return "](" + posixpath.relpath(target, posixpath.dirname(place) or ".")

    parts = re.split(r"(?ms)(^```.*?^```$)", markdown)  # The odd ones are programs.
    linked: set[str] = set()
    for at in range(0, len(parts), 2):
        text = re.sub(r'(\.png) "\d+x\d+[^"]*"', r"\1", parts[at])
        text = re.sub(r"\]\((?![a-z]+:)([^\s)#]+)", relinked, text)
        parts[at] = "\n".join(_with_references(line, linked) for line in text.split("\n"))
    return "".join(parts)


def _spellings() -> dict[str, str]:
    """By each way that the manual may write a public name, its full path."""
    uses = Counter(path.rpartition(".")[2] for path in NAMES)
    found = {}
    for path in NAMES:
        short, name = path.removeprefix("tuiframe."), path.rpartition(".")[2]
        found |= dict.fromkeys([path, f"tf.{short}", *[short] * ("." in short)], path)
        if uses[name] == 1 and name[0].isupper():
            found[name] = path
    return found


SPELLINGS = _spellings()


def _with_references(line: str, linked: set[str]) -> str:
    if line.startswith("#"):
        linked.clear()
        if (path := SPELLINGS.get(line.lstrip("# "))) is not None:
            linked.add(path)
            return f"{line}\n\n[All options of `{line.lstrip('# ')}`][{path}]"
        return line

    def link(code: re.Match[str]) -> str:
        if (path := SPELLINGS.get(code[1] or "")) is None or path in linked:
            return code[0]
        linked.add(path)
        return f"[{code[0]}][{path}]"

    return re.sub(r"\[[^\]]*\]\([^)]*\)|`([\w.]*)(?:\([^`]*)?`|`[^`]*`", link, line)
