"""Reading a large table."""

import zipfile
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from string import ascii_uppercase

import numpy as np

from comparison.bench import Bench
from comparison.cases import Cases
from comparison.peers import CSV, PANDAS
from comparison.section import Section
from comparison.timing import figure, memory

CELLS = {
    "whole numbers": [str(number) for number in range(1001)],
    "two decimals": [f"{cents / 100:.2f}" for cents in range(100_001)],
}
MOST_BYTES = 10**9
_SCHEMAS = "http://schemas.openxmlformats.org"
_LINKS = f"{_SCHEMAS}/officeDocument/2006/relationships"


def _rows(cells: list[str], agents: int, objects: int) -> Iterator[tuple[str, list[str]]]:
    random, choices = np.random.default_rng(0), np.array(cells, dtype=object)
    for agent in range(agents):
        yield f"person {agent}", random.choice(choices, objects).tolist()


def _write_wide(path: Path, cells: list[str], agents: int, objects: int) -> None:
    with path.open("w", encoding="utf-8") as file:
        print("agent", *(f"object {position}" for position in range(objects)), sep=",", file=file)
        for name, row in _rows(cells, agents, objects):
            print(name, ",".join(row), sep=",", file=file)


def _write_long(path: Path, cells: list[str], agents: int, objects: int) -> None:
    template = "".join(f"@,object {position},%s\n" for position in range(objects))
    with path.open("w", encoding="utf-8") as file:
        file.write("agent,object,value\n")
        for name, row in _rows(cells, agents, objects):
            file.write(template.replace("@", name) % tuple(row))


def _write_xlsx(path: Path, cells: list[str], agents: int, objects: int) -> None:
    """The XML is written directly, since a spreadsheet library would take minutes."""
    letters = [
        "".join(word) for size in (1, 2, 3) for word in product(ascii_uppercase, repeat=size)
    ]
    text = '<c r="{}" t="inlineStr"><is><t>{}</t></is></c>'
    names = ["agent", *(f"object {position}" for position in range(objects))]
    header = "".join(text.format(f"{c}1", name) for c, name in zip(letters, names, strict=False))
    template = "".join(f'<c r="{column}@"><v>%s</v></c>' for column in letters[1 : objects + 1])
    main = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
    link = (
        f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">'
        f'<Relationship Id="r1" Type="{_LINKS}/{{}}" Target="{{}}"/></Relationships>'
    )
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("_rels/.rels", link.format("officeDocument", "xl/workbook.xml"))
        archive.writestr("xl/_rels/workbook.xml.rels", link.format("worksheet", "sheet1.xml"))
        archive.writestr(
            "xl/workbook.xml",
            f'<workbook {main} xmlns:r="{_LINKS}"><sheets>'
            '<sheet name="Values" sheetId="1" r:id="r1"/></sheets></workbook>',
        )
        with archive.open("xl/sheet1.xml", "w") as sheet:
            extent = f'<dimension ref="A1:{letters[objects]}{agents + 1}"/>'
            sheet.write(f'<worksheet {main}>{extent}<sheetData><row r="1">{header}</row>'.encode())
            for line, (name, row) in enumerate(_rows(cells, agents, objects), 2):
                numbers = template.replace("@", str(line)) % tuple(row)
                first = text.format(f"A{line}", name)
                sheet.write(f'<row r="{line}">{first}{numbers}</row>'.encode())
            sheet.write(b"</sheetData></worksheet>")


def run(bench: Bench, cases: Cases, section: Section) -> None:
    agents, objects = bench.scaled((1000, 10_000), (50, 100))
    _wide(bench, section, agents, objects)
    _other_forms(bench, section, agents, objects)


def _wide(bench: Bench, section: Section, agents: int, objects: int) -> None:
    section.duel_table(CSV.title, PANDAS.title, question="CSV file")
    path, growths, ratios = bench.scratch / "values.csv", [], []
    for kind, cells in CELLS.items():
        seconds = []
        for rows in (agents // 10, agents):
            _write_wide(path, cells, rows, objects)
            ours = bench.ours("read", str(path))
            peers = [bench.ask(peer, "read", str(path)) for peer in (CSV, PANDAS)]
            name = f"{rows:,}×{objects:,}, {kind}"
            ratio = section.duel(name, f"{memory(path.stat().st_size)} read", ours, *peers)
            seconds.append(ours.seconds)
        growths.append(seconds[1] / seconds[0])
        ratios.append(ratio)
    goal = "Linear up to 1,000×10,000: 10× the cells cost at most 15× the time"
    section.target(goal, f"worst of {len(growths)}: {figure(max(growths))}×", max(growths) <= 15)
    section.ratio_target("Wide CSV at 1,000×10,000 faster than pandas", ratios, 1, every=True)


def _other_forms(bench: Bench, section: Section, agents: int, objects: int) -> None:
    section.duel_table(PANDAS.title, question="Long form or workbook")
    ratios, peaks = [], []
    for form, file, write, question in (
        ("long form", "long.csv", _write_long, "read_long"),
        ("xlsx", "values.xlsx", _write_xlsx, "read_workbook"),
    ):
        bench.restart()
        write(path := bench.scratch / file, CELLS["whole numbers"], agents, objects)
        ours = bench.ours("read", str(path))
        bench.restart()
        peer = bench.ask(PANDAS, question, str(path))
        peaks.append(ours.peak or 0)
        answer = f"{memory(path.stat().st_size)} read in {memory(peaks[-1])} of memory"
        ratios.append(section.duel(f"{agents:,}×{objects:,}, {form}", answer, ours, peer))
        path.unlink()
    section.ratio_target("The long form and xlsx within 2× of pandas", ratios, 0.5, every=True)
    section.target("The same under 1 GB", memory(max(peaks)), 0 < max(peaks) < MOST_BYTES)
