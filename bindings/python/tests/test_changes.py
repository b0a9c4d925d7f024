from decimal import Decimal

import pipetab
import pytest


def bins(*rows):
    return "".join(f"{line}\n" for line in ("bins", "|id:i|price:f|note:s", *rows)).encode()


def test_a_diff_keeps_every_digit():
    diff = pipetab.diff(bins("|1|1.50|"), b"id,price,note\n1,0.12345678901234567891,\n", by="id")
    cells = diff.tables[0]["changed"][0]["cells"]
    assert cells == {"price": {"from": Decimal("1.50"), "to": Decimal("0.12345678901234567891")}}
    assert "1.50 → 0.12" in str(diff)
    assert "| ~ |" in diff.markdown
    assert not pipetab.diff(bins("|1|1.50|"), bins("| 1 | 1.50 |"))


def test_update_writes_in_place_unless_it_is_a_dry_run(tmp_path):
    file, rows = tmp_path / "bins.tdat", b"id,price\n1,1.5\n2,7\n"
    file.write_bytes(bins("|1|1.50|"))
    dry = pipetab.update(file, rows, file, by="id", upsert=True, dry_run=True)
    assert (dry.added, len(dry.diff.tables[0]["added"])) == (1, 1)
    assert file.read_bytes() == bins("|1|1.50|")
    done = pipetab.update(file, rows, file, by="id", upsert=True)
    assert done == pipetab.Updated("bins", 1, 0, 0, None)
    assert file.read_bytes() == bins("|1|1.50|", "|2|7|")


def test_a_conflict_is_a_result_and_a_bad_input_is_an_error(tmp_path):
    base, ours, out = bins("|1|5|"), bins("|1|6|"), tmp_path / "out.tdat"
    assert pipetab.merge(base, ours, bins('|1|5|"x"'), out, by="id")
    assert out.read_bytes() == bins('|1|6|"x"')
    merged = pipetab.merge(base, ours, bins("|1|7|"), out, by="id")
    assert not merged
    assert [it.code for it in merged.diagnostics] == ["merge/conflict"]
    assert b"<<<<<<< ours" in out.read_bytes()
    with pytest.raises(pipetab.InvalidData, match="<theirs>"):
        pipetab.merge(base, ours, bins("|x|7|"), out, by="id")
