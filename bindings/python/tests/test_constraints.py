"""The constraints of a ``pipetab.toml``."""

from pathlib import Path

import pipetab
import pytest

CONFIG = """
[[table]]
files = "orders.dtl"
key = ["id"]
references = [{ columns = ["sku"], file = "parts.tdat" }]
"""


@pytest.fixture
def config():
    pipetab.convert(b"id,sku\n1,7\n2,8\n", "orders.dtl", table="ORDERS")
    Path("parts.tdat").write_text("parts\n|sku:i\n|7\n")
    Path("pipetab.toml").write_text(CONFIG)
    return Path("pipetab.toml")


def test_they_are_checked_only_when_asked(config):
    assert pipetab.validate("orders.dtl") == []
    [found] = pipetab.validate("orders.dtl", config=config)
    assert found.code == "constraint/broken-reference"
    [other] = pipetab.validate("parts.tdat", config="pipetab.toml")
    assert other.message.startswith(f"orders.dtl:{found.line}:3: ")


def test_a_file_that_is_given_takes_the_place_of_that_on_the_disk(config):
    files = {"parts.tdat": b"parts\n|sku:i\n|7\n|8\n"}
    assert pipetab.validate("orders.dtl", config=config, files=files) == []


def test_append_keeps_them(config):
    Path("parts.tdat").write_text("parts\n|sku:i\n|7\n|8\n")
    before = Path("orders.dtl").read_bytes()
    with pytest.raises(pipetab.Error, match="duplicate"):
        pipetab.append("orders.dtl", b"id,sku\n2,7\n", "orders.dtl", config=config)
    assert Path("orders.dtl").read_bytes() == before
    assert pipetab.append("orders.dtl", b"id,sku\n3,7\n", "orders.dtl", config=config) == 1
