"""The package gives the same as the command, and never panics."""

import contextlib
import json
import random
from dataclasses import asdict
from decimal import Decimal

import pipetab
import pytest
from pipetab.dtl_parser import DTLParser
from support import FIXTURES, command

FILES = sorted(it for it in FIXTURES.rglob("*") if it.suffix in (".dtl", ".dwd", ".tdat"))
TABLES = sorted(it for it in FIXTURES.glob("*/ok/*") if it.suffix in (".dtl", ".tdat"))
pytestmark = pytest.mark.filterwarnings("ignore::pipetab.DataWarning")


def test_the_diagnostics_are_those_of_the_command():
    report = json.loads(command("validate", "--output-format=json", *FILES).stdout)
    ours = [{"path": str(path), **asdict(it)} for path in FILES for it in pipetab.validate(path)]
    assert len(ours) > 50
    assert ours == [it for it in report if it["code"] != "dwd/duplicate-rule"]


@pytest.mark.parametrize("path", TABLES, ids=lambda path: path.name)
def test_the_values_are_those_of_the_command(path):
    expected = json.loads(command("convert", path, "--to=json").stdout, parse_float=Decimal)
    doc = pipetab.load(path, decimals=True, raw_dates=True)
    assert {table.name: table.rows for table in doc} == expected


def test_a_damaged_file_raises_nothing_but_our_own_error():
    chance, refused = random.Random(16), 0
    sources = [*TABLES, *(FIXTURES / "parquet").rglob("*.parquet")]
    for path in sources * 8:
        data = bytearray(path.read_bytes() or b" ")
        for _ in range(3):
            data[chance.randrange(len(data))] = chance.choice(b'|\n0:,"\xff\0-')
        try:
            for table in pipetab.load(data, path.suffix[1:]):
                assert len(table.rows) == len(table)
        except pipetab.Error:
            refused += 1
        if path.suffix == ".dtl":
            doc = DTLParser().parse(data.decode(errors="replace"))
            doc.validate()
            with contextlib.suppress(pipetab.Error):
                doc.autofix()[0].to_dtl()
    assert refused > len(sources)
