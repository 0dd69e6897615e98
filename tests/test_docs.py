"""The manual's examples run, its links lead somewhere, and its reference lists every name."""

import inspect
import pkgutil
import re
import runpy
import shlex
import shutil
import sys

import pytest

from public_names import attributes, exported, groups
from support import ROOT
from yure.cli import main

DOCS = ROOT / "docs"
API = DOCS / "reference" / "api"
PAGES = sorted([*ROOT.glob("*.md"), *DOCS.rglob("*.md")])
BLOCK = re.compile(r"^(?:<!-- ([^\n]*) -->\n)?```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
by_page = pytest.mark.parametrize("page", PAGES, ids=lambda path: path.relative_to(ROOT).as_posix())


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    from matplotlib import pyplot

    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    yield tmp_path
    pyplot.close("all")


def exit_status(arguments):
    try:
        return main(arguments)
    except SystemExit as stop:
        return stop.code


def prose(page):
    return BLOCK.sub("", page.read_text(encoding="utf-8"))


def links(page):
    """Each link's file and anchor."""
    targets = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page))
    return [((page.parent / file).resolve() if file else page, anchor) for file, anchor in targets]


def anchors(page):
    """By GitHub's rule, which mkdocs.yml also asks for."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def run_examples(page, folder, capsys):
    """A block marked `printed` is what the one before it prints; one marked `file:` is saved."""
    names, printed = {"__name__": "__main__"}, ""
    for mark, language, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        if mark == "printed":
            assert text == printed
        elif mark.startswith("file: "):
            (folder / mark.removeprefix("file: ")).write_text(text, encoding="utf-8")
        elif language == "python":
            exec(compile(text, page.name, "exec"), names)
        elif language == "console":
            for line in re.findall(r"^\$ yure (.*)", text.replace("\\\n", " "), re.MULTILINE):
                expected = re.search(r"# exits (\d+)", line)
                status = exit_status(shlex.split(line, comments=True))
                assert status == (int(expected[1]) if expected else 0), line
        printed = capsys.readouterr().out


@by_page
def test_the_examples_of_a_page(page, scratch, capsys):
    run_examples(page, scratch, capsys)
    # A reader who runs the page again finds the files of the first time in the way.
    if any(path.name != "examples" for path in scratch.iterdir()):
        run_examples(page, scratch, capsys)


@by_page
def test_the_links_of_a_page(page):
    for file, anchor in links(page):
        assert file.exists(), file
        if anchor:
            # GitHub and MkDocs number repeated headings differently.
            assert anchors(file).count(anchor) == 1, f"{file}#{anchor}"


def test_the_contents_list_every_page():
    listed = {file for index in (DOCS, API) for file, _ in links(index / "index.md")}
    assert set(DOCS.rglob("*.md")) - listed == {DOCS / "index.md"}


def test_every_picture_is_shown():
    shown = {file for page in PAGES for file, _ in links(page)}
    assert set((DOCS / "images").iterdir()) <= shown


def test_the_readme_lists_every_section_of_the_manual():
    contents = DOCS / "index.md"
    listed = {anchor for file, anchor in links(ROOT / "README.md") if file == contents}
    assert set(anchors(contents)[1:]) <= listed


def api_text():
    return "".join(prose(page) for page in sorted(API.glob("*.md")))


def api_entries():
    """What the directives of the API reference name."""
    return [pkgutil.resolve_name(x) for x in re.findall(r"^::: (\S+)", api_text(), re.MULTILINE)]


def test_the_reference_lists_every_public_name_once():
    text, entries = api_text(), api_entries()
    for path, thing in exported().items():
        if callable(thing):
            assert entries.count(thing) == 1, path
            assert f"`{path}`" in text, path
        elif inspect.ismodule(thing):
            assert f"`{path}" in text, path
        else:
            page = prose(API / "units.md") if path.startswith("yure.units.") else text
            assert re.search(rf"`[\w.]*\b{path.rpartition('.')[2]}`", page), path


def test_the_reference_links_to_the_source_of_every_entry():
    text = api_text()
    sources = dict(re.findall(r"^\| \[`([\w.]+)`\]\((\S+\.py)\)", text, re.MULTILINE))
    for path, heading in re.findall(r"^::: (\S+)(?:\n.*heading: ([\w.]+))?", text, re.MULTILINE):
        source = (API / sources[heading or path]).read_text(encoding="utf-8")
        name = pkgutil.resolve_name(path).__name__
        assert re.search(rf"^(class|def) {name}\b", source, re.MULTILINE), path


def test_the_reference_lists_every_group_that_a_result_returns():
    entries = api_entries()
    for cls in filter(inspect.isclass, entries):
        for name, (_, annotation, scope) in attributes(cls).items():
            for group in groups(annotation, scope):
                assert group in entries or not attributes(group), f"{cls.__name__}.{name}"


# That one runs in pelicun's Python, in results/test_pelicun.py.
SCRIPTS = sorted(x for x in (ROOT / "examples").glob("*.py") if x.name != "repair_cost.py")


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda p: p.name)
def test_an_example_script(script, scratch, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", [script.name, "--out", "drawn", "--quick"])
    monkeypatch.syspath_prepend(scratch / "examples")
    try:
        runpy.run_path(str(scratch / "examples" / script.name), run_name="__main__")
    except SystemExit as stop:
        assert not stop.code
    assert capsys.readouterr().out
    assert any((scratch / "drawn").iterdir())
