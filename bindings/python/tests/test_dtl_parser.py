import json

import pipetab
import pytest
from pipetab.dtl_parser import DTLParser, DtlType, Severity, create_document, create_table
from support import HEADERS, ORDERS, command, dtl

FIELDS = "n:i,ok:b,day:D,state:e(open,paid),tags:a(i)"


def parse(*rows):
    return DTLParser().parse("\n" + dtl(FIELDS, *rows))


def test_a_valid_file_has_typed_rows_and_fields():
    doc = parse("7|0|2026-01-31|open|[1,2]")
    table = doc.get_table("t")
    row = {"n": 7, "ok": False, "day": "2026-01-31", "state": "open", "tags": [1, 2]}
    assert (list(table), table[0], table.row_count, doc.validate()) == ([row], row, 1, [])
    assert table.get_field("STATE").enum_values == ["open", "paid"]
    assert table.get_field("tags").array_type is DtlType.INTEGER
    assert (doc.domain, doc.profile, doc.get_table("absent")) == ("dtWEB", "pShop", None)


def test_a_bad_cell_stays_a_string_and_no_row_is_lost():
    doc = parse("x|true|2026-01-31|payed|1", "8|1", "9|1|||1|2")
    assert [list(row.values()) for row in doc.tables[0]] == [
        ["x", "true", "2026-01-31", "payed", [1]],
        [8, True, None, None, None],
        [9, True, None, None, "1|2"],
    ]
    errors = doc.validate()
    assert [it.line for it in errors] == [5, 5, 5, 6, 7]
    assert (errors[2].severity, errors[2].suggestion) == (Severity.ERROR, "did you mean `paid`?")
    with pytest.raises(pipetab.InvalidData):
        doc.to_dtl()


@pytest.mark.parametrize("text", ["", "prose", HEADERS + "T|a:z,b|1|S0|W0|C0\n1|2\n"])
def test_any_text_parses_and_its_mistakes_are_listed(text):
    assert DTLParser().parse(text).validate()[0].severity is Severity.ERROR


def test_autofix_mends_parsed_text_in_place():
    doc = parse("7|true|31.01.2026|payed|")
    table = doc.tables[0]
    same, changes = doc.autofix()
    assert (same is doc, len(changes), doc.validate()) == (True, 3, [])
    assert table[0] == {"n": 7, "ok": True, "day": "2026-01-31", "state": "paid", "tags": None}


def test_rows_that_were_added_are_checked_and_mended():
    doc = parse("7|1||open|")
    doc.tables[0].add_row({"n": "8", "ok": "yes", "state": "unpaid"})
    assert [(it.line, it.column) for it in doc.validate()] == [(3, 2), (3, 4)]
    assert doc.autofix()[1] == ["T, row 2, ok: 'yes' to True"]
    doc.tables[0].rows[1]["state"] = "a|b"
    assert len(doc.validate()) == 1


def test_a_new_document_is_written_exactly():
    table = create_table("users", {"id": "i", "active": "b", "role": "e(admin,user)"})
    assert table
    table.add_row({"id": 1, "active": True, "role": "user"})
    doc = create_document("dtHC", "pWard")
    doc.add_table(table)
    assert table.to_dtl() == "USERS|id:i,active:b,role:e(admin,user)|1|S0|W0|C0\n1|1|user\n"
    assert DTLParser().parse(doc.to_dtl()) == doc
    assert table.to_csv(";").splitlines() == ["id;active;role", "1;true;user"]


def test_json_is_that_of_the_command():
    printed = command("convert", ORDERS, "--to", "json", "--with-schema").stdout
    assert DTLParser().parse_file(ORDERS).to_json() == json.loads(printed)
