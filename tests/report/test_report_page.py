"""The web page, as text and in a browser; the notebook forms; and the drawing of s(I)."""

import html
import json
import re
import shutil
import subprocess

import pytest
from report_support import section

import fairpick as fp

VALUES = [[34, 14, 8, 20, 12, 4, 8], [10, 36, 22, 6, 8, 12, 6], [16, 18, 4, 14, 30, 10, 8]]
OBJECTS = ["piano", "car", "desk", "clock", "painting", "rug", "books"]
ESTATE = fp.Instance(VALUES, ["Ann", "Bo", "Cy"], OBJECTS)
ODD_AGENTS = ["<script>alert(1)</script>", '"><img src=x>', "{{ 7 * 7 }} $x$"]
ODD_OBJECTS = ["</svg></style>", "=SUM(A1)", "[red]", "&amp;", "W" * 70, "花瓶", "<b>\ud800"]
ODD = fp.Instance(VALUES, ODD_AGENTS, ODD_OBJECTS)
# Ann, Bo and Cy each hold the favourite of another.
MUDDLE = [2, 0, 0, 1, 1, 2, 2]


def muddled(instance):
    return fp.audit(fp.Allocation.from_owners(instance, MUDDLE))


def test_the_page_of_a_fair_division():
    page = fp.html_report(fp.divide(ESTATE, "round-robin"))
    assert "<title>Dividing 7 objects among Ann, Bo and Cy</title>" in page
    assert "Ann piano 34 clock 20 books 8 62 of 100" in section(page, "bundles")
    assert (
        "Cy Fair to you You get the painting and the rug, which you value at 40 out of 100. "
        "That is 6 2/3 more than an equal part (33 1/3). You would gain nothing by changing "
        "places with anyone: the best other bundle, Ann's, is worth 38 to you."
    ) in section(page, "people")
    assert "Ann takes the piano Bo takes the car Cy takes the painting" in section(page, "order")
    assert "piano ● 34 10 16 car 14 ● 36 18" in section(page, "values")
    assert "To Cy 38 22 40 own" in section(page, "envy")
    assert re.search(r"Bo car \S+ desk \S+ spends", section(page, "prices"))
    assert "(CEEI): yes level reached" in section(page, "ladders")
    assert 'id="trade"' not in page


def test_the_page_of_an_unfair_allocation():
    page = fp.html_report(muddled(ESTATE))
    people = section(page, "people")
    assert "Bo Less than an equal part" in people and "Cy An equal part, but not" in people
    assert "worth 58 to you. Even without the car it would be better than yours." in people
    assert "without the painting it would be no better than yours" in people
    assert "To Bo 58 ▲ envied 14 own 28 ▲ envied" in section(page, "envy")
    # In the drawing, each arrow leads from a giver to the taker.
    loop = "Ann gains 20 the car Bo gains 28 the painting Cy gains 14 the piano"
    drawing = section(page, "trade").rpartition(". ")[2]
    assert len(drawing) == len(loop) and drawing in f"{loop} {loop}"
    assert 'id="order"' not in page and 'id="prices"' not in page


def test_a_shortfall_that_nobody_could_avoid_is_explained():
    audit = fp.audit(fp.Allocation.from_owners(fp.Instance([[5], [5], [0]]), [0]))
    people = section(fp.html_report(audit), "people")
    assert "You get nothing" in people and "you could not have been sure of more" in people
    assert "You put no value on anything" in people


def test_a_partial_audit_has_a_page():
    audit = fp.audit(muddled(ESTATE).allocation, only="ef1")
    assert "(EF1): no" in section(fp.html_report(audit), "ladders")


def test_only_audits_and_divisions_have_a_page():
    with pytest.raises(fp.InputError, match="expected an Audit or a Division, not Instance"):
        fp.html_report(ESTATE)


def test_notebook_forms_keep_names_as_text():
    audit = muddled(ODD)
    for result in (ODD, audit.allocation, audit, fp.divide(ODD, "snake")):
        fragment = result._repr_html_()
        assert "&lt;script&gt;" in fragment and "tex2jax_ignore" in fragment
        assert not re.search("<script|<img|<html|<body", fragment)


@pytest.fixture(scope="module")
def chromium(tmp_path_factory):
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if program is None:
        pytest.skip("Chromium is not installed")
    folder = tmp_path_factory.mktemp("browser")

    def run(page, *options):
        path = folder / "page.html"
        path.write_text(page, encoding="utf-8")
        command = [program, "--headless", "--no-sandbox", f"--user-data-dir={folder / 'profile'}"]
        command += ["--disable-dev-shm-usage", "--host-resolver-rules=MAP * ~NOTFOUND"]
        done = subprocess.run(
            [*command, *options, path.as_uri()], capture_output=True, check=True, timeout=120
        )
        return done.stdout.decode()

    return run


# The page allows no script, so it is measured from outside, in frames.
MEASURE = """
onload = () => {
  const results = [...document.querySelectorAll("iframe")].map(frame => {
    const page = frame.contentDocument, root = page.documentElement;
    const all = selector => [...page.querySelectorAll(selector)];
    for (const rule of page.styleSheets[0].cssRules)
      if (frame.name == "print" && rule.media?.mediaText == "print") rule.media.mediaText = "all";
    return {
      overflow: root.scrollWidth - root.clientWidth,
      scrolling: all(".scroll").filter(box => box.scrollWidth > box.clientWidth).length,
      smallest: Math.min(...all("main *").map(e => parseFloat(getComputedStyle(e).fontSize))),
      active: all("script, link, img, iframe, [src], [href]:not([href^='#'])").length,
      astray: all("nav a").filter(a => !page.querySelector(a.getAttribute("href"))).length,
      bars: all("#choices .bars:first-child .bar span").map(bar => bar.offsetWidth),
      cut: all("foreignObject").filter(label => label.scrollHeight > label.clientHeight).length,
      names: all("#bundles h3, #bundles li span:first-child").map(e => e.textContent),
    };
  });
  document.body.textContent = JSON.stringify(results);
};
"""


def measure(chromium, pages):
    """Each page on a phone, then on paper."""
    frames = [
        f'<iframe name="{name}" width="{width}" srcdoc="{html.escape(page)}"></iframe>'
        for page in pages
        for name, width in (("phone", 360), ("print", 680))
    ]
    dump = chromium(
        f'<meta charset="utf-8">{"".join(frames)}<script>{MEASURE}</script>', "--dump-dom"
    )
    return json.loads(html.unescape(re.search("<body>(.*)</body>", dump, re.S)[1]))


def test_the_page_fits_a_phone_and_paper_and_keeps_names_as_text(chromium):
    wide = fp.Instance([[10**6 + 7 * a * o for o in range(12)] for a in range(9)])
    results = [
        fp.divide(ESTATE, "round-robin"),
        muddled(ESTATE),
        muddled(ODD),
        fp.divide(wide, "snake"),
    ]
    measured = measure(chromium, map(fp.html_report, results))
    assert [(m["overflow"], m["active"], m["cut"]) for m in measured] == [(0, 0, 0)] * 8
    phone, paper = measured[::2], measured[1::2]
    assert min(m["smallest"] for m in phone) >= 10.5
    assert [m["scrolling"] for m in phone[:2] + paper] == [0] * 6
    assert set(phone[2]["names"]) == {*ODD_AGENTS, *ODD_OBJECTS[:-1], r"<b>\ud800"}


def test_rosters_and_private_pages_fit_a_phone_and_paper(chromium):
    names = [*ODD_AGENTS, "W" * 70, *map(str, range(56))]
    ranks = [[7, 6, 5, 4, 3, 2, 1]] * 60
    seats = fp.Instance(
        ranks, names, ODD_OBJECTS, max_objects=1, max_owners=[30, 15, 5, 0, 1, 2, 3]
    )
    seated, estate = fp.divide(seats, "utilitarian"), muddled(ODD)
    pages = [fp.html_report(seated), *(fp.html_report(r, agent=0) for r in (seated, estate))]
    measured = measure(chromium, pages)
    assert [(m["overflow"], m["active"], m["astray"]) for m in measured] == [(0, 0, 0)] * 6
    assert min(m["smallest"] for m in measured[::2]) >= 10.5
    first, second, third, fourth, *_ = measured[0]["bars"]
    assert first > 100 and [2 * second, 6 * third, fourth] == pytest.approx(
        [first, first, 0], abs=4
    )


def test_settlements_fit_a_phone_and_paper(chromium):
    values = [[450_000, 12_000], [420_000, 15_000], [400_000, 11_000]]
    heirs = fp.Instance(values, ["Ann", "Bo", "Cy"], ["house", "car"], entitlements=[2, 1, 1])
    results = fp.settle(heirs, cash=0.25), fp.settle(ODD), fp.settle(muddled(ODD).allocation)
    measured = measure(chromium, [fp.html_report(r, agent=a) for r in results for a in (None, 0)])
    assert [(m["overflow"], m["active"], m["astray"]) for m in measured] == [(0, 0, 0)] * 12
    assert [m["scrolling"] for m in measured[2::4]] == [0] * 3
    assert min(m["smallest"] for m in measured[::2]) >= 10.5


def test_the_page_prints_on_a_few_sheets(chromium, tmp_path):
    path = tmp_path / "report.pdf"
    chromium(fp.html_report(fp.divide(ESTATE, "round-robin")), f"--print-to-pdf={path}")
    assert 2 <= len(re.findall(rb"/Type /Page\b", path.read_bytes())) <= 5


def test_the_relation_of_the_papers_first_example():
    instance = fp.Instance([[8, 2, 1], [5, 1, 5]], ["1", "$\\x$"], ["1", "2", "3"])
    figure = fp.plot_relation(fp.relation(instance))
    [axes] = figure.axes
    lines, _, dots = axes.collections
    labels = [text.get_text() for text in axes.texts][10:]
    edges = {(int(start[1]), labels[int(end[1])]) for start, end in lines.get_segments()}
    assert edges == {
        (0, "1, 2, 3 | ∅"), (1, "1, 2 | 3"), (2, "1, 2 | 3"), (3, "1 | 2, 3"), (4, "1, 2 | 3"),
        (4, "2, 3 | 1"), (5, "1 | 2, 3"), (5, "2 | 1, 3"), (6, "2 | 1, 3"), (7, "∅ | 1, 2, 3"),
    }  # fmt: skip
    hollow = [label for label, fill in zip(labels, dots.get_facecolors(), strict=True) if fill[0]]
    assert hollow == ["1, 3 | 2", "3 | 1, 2"]
    # As mathematics, the second agent's name would not parse.
    assert figure._repr_png_().startswith(b"\x89PNG")


def test_a_relation_too_large_to_draw_is_refused():
    with pytest.raises(fp.InputError, match="512 sequences are too many to draw"):
        fp.plot_relation(fp.relation(fp.Instance([range(9), range(9)])))
    with pytest.raises(fp.InputError, match="expected a Relation"):
        fp.plot_relation(ESTATE)
