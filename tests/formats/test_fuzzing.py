"""Any bytes give a result or a refusal."""

import random
from dataclasses import replace

import pytest

from tests.formats.books import ods, parts_of, selling, xlsx, zipped
from tests.formats.samples import CATS, SNDLIB
from tests.support import ROOT
from truebid.formats.parsed import ReadOptions
from truebid.formats.reading import preview_file, read_file
from truebid.formats.sheets.model import Layout, Role
from truebid.refusals import Refusal

GOODS = b"Good;Supply;Reserve;Reference price\nA;5;0,50;1\nB;1.000;;2\nC, D;2;1;3\n"
LINKS = b"Link,Source,Target,Capacity,Directed,Reserve\nab,a,b,9,no,1\n,b,c,5,no,1\n"
BUNDLES = b'Sale\nBidder,Bundle,Price (EUR)\nx,"2 x A; B",12.50\ny,"C, D + B:1","1,200.00"\nTotal,,1212.5\n'
SEEDS = {
    "bundles": (BUNDLES, GOODS),
    "columns": (b"sep=;\nBidder;A;B;Bid;Note\nx;1;;1,5;n\ny;x;1;7 EUR;\nSum;2;1;8,5;\n", GOODS),
    "rows": (b"Bidder\tGood\tQty\tPrice\nx\tA\t1\t10\n\tB\t1\t\ny\tB\t1\t7\ny\tA\t1\t7\n", GOODS),
    "routes": (b"Bidder,From,To,Demand,Price\nx,a,c,2,10\ny,c,b,1,4\n", LINKS),
    "tabulation": (b"Tab\nLot,Qty,Reserve,x,y,Lowest\nA,2,1,10,9,9\nB,1,1,n/a,7,7\nTotal,,,10,16,\n", GOODS),
    "across": (b"Lot,x,y\nA,x,x\nB,x,\nPrice,15,9\n", GOODS),
    "two header rows": (b"No,Bieter,Lose,,Gebot,Notes\n,,A,B,(EUR),\n1,x,x,,15,\n2,y,,x,9,late\n3\n\n* VAT\n", GOODS),
    "goods": (GOODS, None),
    "links": (LINKS, None),
    "cats": (CATS.encode(), GOODS),
    "sndlib": (SNDLIB.encode(), LINKS),
    "json": ((ROOT / "examples" / "harbour.json").read_bytes(), GOODS),
    "json network": ((ROOT / "examples" / "bandwidth.json").read_bytes(), LINKS),
}
SPLICES = [
    *(bytes([byte]) for byte in b"\"',;\t\n\r\0\xff\xe9 #%()[]{}:+-.019ex<>/"),
    *(
        text.encode()
        for text in ("€", "²", "\u0663", "\ufeff", "\u200b", "\\ud800", "1e999", "9" * 5000, "null", "Total")
    ),
    *(b"Price", b"Bidder", b"Good", b"Source", b"true", b"[]", b"1,500", b"#N/A", b" x "),
]


def mutated(data, seeded):
    data = bytearray(data)
    for _ in range(seeded.choice((1, 1, 2, 4))):
        start, other = seeded.randint(0, len(data)), seeded.randint(0, len(data))
        new = seeded.choice((b"", seeded.choice(SPLICES), seeded.choice(SPLICES), data[other : other + 20]))
        data[start : start + seeded.choice((0, 0, 1, 1, 3, 12, len(data)))] = new
    return bytes(data)


def outcome(data, options, catalog=None):
    try:
        file = read_file(data, options, catalog)
    except Refusal as refusal:
        assert all(0 < len(str(fault).encode()) < 2000 and "\n" not in str(fault) for fault in refusal.each())
        return "refused"
    assert len(set(file.bidders)) == len(file.asks) == len(file.values)
    return "read"


@pytest.mark.slow
@pytest.mark.parametrize("kind", SEEDS)
def test_a_mangled_text_gives_a_result_or_a_refusal(kind):
    seeded, (data, goods), seen = random.Random(kind), SEEDS[kind], set()
    known = selling("A", "B", "C, D")
    for _ in range(200 if kind == "json" else 40):
        flags = {"skip_invalid": seeded.random() < 0.3, "exclusive": seeded.random() < 0.2}
        flags["terms"] = seeded.choice(({}, {}, {"rule": "optimal"}, {"direction": "buy"}))
        second = goods and seeded.choice((None, goods, mutated(goods, seeded)))
        sample = mutated(data, seeded)
        seen.add(outcome(sample, ReadOptions(goods=second, **flags)))
        seen.add(outcome(sample, ReadOptions(), known))
    assert seen == {"read", "refused"}


@pytest.mark.slow
def test_any_reading_of_any_sheet_gives_a_preview_and_a_result_or_a_refusal():
    seeded, seen = random.Random(1), set()
    for _ in range(150):
        data, goods = seeded.choice(list(SEEDS.values())[:9])
        options = ReadOptions(goods=seeded.choice((None, goods)), terms=seeded.choice(({}, {"rule": "optimal"})))
        data = seeded.choice((data, data, mutated(data, seeded)))
        if preview := preview_file(data, options):
            reading = preview.reading
            for each in seeded.choices([reading, reading, reading.goods or reading], k=seeded.randint(0, 2)):
                changes = {
                    "columns": each.columns | {seeded.choice([*each.columns, "column B"]): seeded.choice(list(Role))},
                    "layout": seeded.choice([None, *Layout]),
                    "header_rows": seeded.sample(range(1, 5), seeded.randint(0, 2)),
                    "leave_out": seeded.sample(range(1, 7), seeded.randint(0, 4)),
                    "price_row": seeded.randint(1, 5),
                }
                name = seeded.choice(["columns", "columns", *changes])
                each.layout = seeded.choice((None, None, each.layout))
                setattr(each, name, changes[name])
            options = replace(options, reading=reading)
            preview_file(data, options)
            seen.add(outcome(data, options))
    assert seen == {"read", "refused"}


def test_random_bytes_are_refused():
    seeded = random.Random(1)
    assert {outcome(seeded.randbytes(seeded.randrange(200)), ReadOptions()) for _ in range(100)} == {"refused"}


@pytest.mark.slow
@pytest.mark.parametrize(("book", "part"), [(xlsx, "xl/worksheets/sheet1.xml"), (ods, "content.xml")])
def test_a_mangled_workbook_gives_a_result_or_a_refusal(book, part):
    seeded = random.Random(part)
    data = book({"Bids": [("Bidder", "Bundle", "Price"), ("x", "A", 1.5), (2, 3, 4)]})
    parts = parts_of(data)
    samples = [mutated(data, seeded) for _ in range(5)]
    samples += [zipped(parts | {part: mutated(parts[part], seeded)}) for _ in range(15)]
    assert {outcome(sample, ReadOptions()) for sample in samples} == {"read", "refused"}
