import csv
import io
import re
import shutil
import subprocess
from html.parser import HTMLParser

import numpy as np
import pytest

from parsekit.experiment import tables
from parsekit.metrics.counts import Counts, LabelTally
from parsekit.metrics.scores import Scores

ODD = "=<b>$x_1$ & 50%|,"
WORD = "<script>alert</script>"


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.links, self.texts = [], [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name.endswith(("href", "src"))]

    def handle_data(self, data):
        self.texts.append(data.strip())


@pytest.fixture(scope="module")
def reported(shared_lab):
    pytest.importorskip("matplotlib")
    pytest.importorskip("jinja2")
    gold = shared_lab.folder / "test.mrg"
    gold.write_text(gold.read_text() + f"(ROOT (X (Y (NN {WORD}))))\n")
    shutil.copy(gold, shared_lab.folder / ODD.replace("/", ""))
    shared_lab.write(f"""
        grammar: {{train: data.train, type: pcfg, vertical: [1, 2]}}
        parsed: {{parse: data.test, model: grammar}}
        scores: {{eval: parsed, compare: parsed/vertical=1}}
        odd: {{eval: '{ODD}', gold: data.test}}
    """)
    assert not shared_lab.run().errors
    return shared_lab


def check_page(html):
    page = Page(html)
    captions = re.findall("<figcaption>(.*?)<", html)
    assert captions[:4] == [
        "F1 with its 95% interval",
        "F1 against speed",
        "F1 by vertical",
        "F1 by length",
    ]
    assert {"F1 by label", "Interval", "p", "Gold (+ missing from the parse)"} <= set(page.texts)
    assert page.texts.count(WORD) >= 3  # in the sentence, and in both trees
    assert page.texts.count(ODD) >= 3  # in the tables and the charts
    assert not {"script", "b", "img", "link"} & set(page.tags)
    assert all(link.startswith("#") for link in page.links)


def test_the_page_is_whole_in_itself_and_keeps_text_as_text(reported):
    check_page((reported.output / "report.html").read_text())


def test_a_browser_shows_the_page_without_complaint(reported, tmp_path):
    browser = shutil.which("chromium") or shutil.which("google-chrome")
    if browser is None:
        pytest.skip("needs Chromium")
    flags = ["--headless", "--no-sandbox", "--enable-logging=stderr", f"--user-data-dir={tmp_path}"]
    flags += ["--host-resolver-rules=MAP * ~NOTFOUND", "--dump-dom"]
    page = (reported.output / "report.html").as_uri()
    shown = subprocess.run([browser, *flags, page], capture_output=True, text=True, timeout=120)
    check_page(shown.stdout)
    assert "CONSOLE" not in shown.stderr


def test_gains_are_against_the_named_baseline(reported):
    first, second = reported.results()["tables"]["scores"]
    header, base, other = csv.reader((reported.output / "results.csv").read_text().splitlines()[:3])
    gain = header.index("Gain")
    assert (base[gain], other[gain]) == (
        "",
        f"{second['scores']['f1'] - first['scores']['f1']:+.2f}",
    )


def test_the_interval_is_as_wide_as_theory_says():
    pytest.importorskip("matplotlib")
    pytest.importorskip("jinja2")
    from parsekit.experiment.page import interval_of

    rows = [Counts(gold=1, test=1, matched=number % 2) for number in range(400)]
    margin = 1.96 * 50 / np.sqrt(400)
    found = interval_of(Scores(rows, LabelTally(), ""))
    assert found == pytest.approx((50 - margin, 50 + margin), abs=0.5)


def test_a_name_stays_text_in_every_table():
    found = [tables.Table("t", "", ["System", "F1"], [[ODD, "1.00"]])]
    assert r"| =\<b\>\$x\_1\$ \& 50%\|, | 1.00 |" in tables.as_markdown(found)
    latex = r"=\textless{}b\textgreater{}\$x\_1\$ \& 50\%\textbar{}, & 1.00 \\"
    assert latex in tables.as_latex(found)
    assert list(csv.reader(io.StringIO(tables.as_csv(found))))[1] == ["t", f"'{ODD}", "1.00"]
