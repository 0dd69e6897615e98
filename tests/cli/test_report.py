import base64
import sys
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest

import yure
from support import ROOT
from yure.cli import main
from yure.cli._report import Page, page

HOSTILE = '神戸 <script>alert("x")</script> & $a$ "\'><img src=x>'


class Parsed(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.texts.append(data)

    def all(self, name):
        return [attrs for tag, attrs in self.tags if tag == name]


@pytest.mark.filterwarnings("ignore:Matplotlib finds no Japanese font")
def test_users_text_stays_text_everywhere():
    from yure.plots._canvas import literal

    report = Page(HOSTILE, HOSTILE)
    for add in (report.verdict, report.section, report.paragraph):
        add(HOSTILE)
    report.headlines({HOSTILE: HOSTILE})
    report.facts({HOSTILE: HOSTILE})
    report.table([HOSTILE], [[HOSTILE]], HOSTILE)
    report.listing(HOSTILE, HOSTILE)
    report.plot(HOSTILE, lambda ax: ax.set_xlabel(literal(HOSTILE)))
    parsed = Parsed(report.html([HOSTILE]))
    assert sum(text.strip() == HOSTILE for text in parsed.texts) == 17
    assert not parsed.all("script")
    (image,) = parsed.all("img")
    assert image["alt"] == HOSTILE
    kind, _, data = image["src"].partition(",")
    assert kind == "data:image/svg+xml;base64"
    assert HOSTILE in ElementTree.fromstring(base64.b64decode(data)).itertext()


def test_the_same_page_is_the_same_bytes():
    def written():
        report = Page("title")
        report.plot("line", lambda ax: ax.plot([0, 1], marker="o"))
        return report.html()

    assert written() == written()


def test_a_long_table_says_what_it_leaves_out():
    report = Page("title")
    report.table(["n"], ([n] for n in range(page.MAX_ROWS + 5)))
    parsed = Parsed(report.html())
    assert len(parsed.all("td")) == page.MAX_ROWS
    assert "These are the first 2,000 of 2,005 rows." in parsed.texts


def test_without_matplotlib_the_page_says_how_to_get_plots(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    monkeypatch.delitem(sys.modules, "yure.cli._report.picture", raising=False)
    report = Page("title")
    with pytest.warns(yure.YureWarning, match="no plots"):
        report.plot("line", lambda ax: ax.plot([0, 1]))
    parsed = Parsed(report.html())
    assert not parsed.all("img")
    assert any("[plot]" in text for text in parsed.texts)


def test_a_page_replaces_no_file_unasked(tmp_path):
    path = tmp_path / "report.html"
    Page("first").write(path)
    with pytest.raises(yure.InputError, match="already exists"):
        Page("second").write(path)
    assert "first" in path.read_text("utf-8")


@pytest.mark.parametrize(("ratio", "status", "mood"), [("1/400", 0, "pass"), ("1/300", 1, "fail")])
def test_a_judgement_opens_with_the_verdict_of_its_exit_status(tmp_path, ratio, status, mood):
    model, path = str(ROOT / "examples" / "warehouse.toml"), tmp_path / "judged.html"
    assert main(["judge", model, "--drift-ratio", ratio, "--report", str(path)]) == status
    parsed = Parsed(path.read_text("utf-8"))
    assert parsed.tags[parsed.tags.index(("main", {})) + 1] == ("p", {"class": f"verdict {mood}"})
    assert any(text.startswith(f"{mood.upper()} at R = {ratio}") for text in parsed.texts)
    assert ("What to change" in parsed.texts) == bool(status)
    assert len(parsed.all("img")) == 3
