import fcntl
import json
import os
import stat
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pipetab
import pytest
from support import ORDERS, SEALED

PRIVATE, PUBLIC = SEALED / "test-ssh", SEALED / "test-ed25519.pub"
STRANGER, SECRET = SEALED / "test-secp256k1.pub", SEALED / "test-secret.key"
NOON = "2026-06-01T12:00:00Z"


@pytest.fixture
def sealed():
    with pytest.warns(pipetab.DataWarning, match="comments are left in the clear"):
        return pipetab.seal(ORDERS, "a.dtl", mode="S2,W1", key=PRIVATE, secret=SECRET)


def test_a_key_is_a_path_its_bytes_or_a_wallet(sealed):
    assert b"Hex bolt" not in Path("a.dtl").read_bytes()
    for key in (PUBLIC, str(PUBLIC), PUBLIC.read_bytes(), sealed["signer"], [STRANGER, PUBLIC]):
        assert pipetab.load("a.dtl", key=key, secret=SECRET) == pipetab.load(ORDERS)
    assert pipetab.verify("a.dtl", key=PUBLIC)["digest"] == sealed["digest"]


@pytest.mark.parametrize("function", [pipetab.load, pipetab.scan, pipetab.verify])
def test_no_row_comes_of_a_file_that_fails(sealed, function):
    changed = (SEALED / "w1-ed25519.dtl").read_bytes().replace(b"|1|", b"|0|")
    for source, key in [("a.dtl", STRANGER), (ORDERS, PUBLIC), (changed, PUBLIC)]:
        with pytest.raises(pipetab.VerifyError):
            function(source, key=key)
    for nothing in (None, []):
        with pytest.raises(ValueError, match="check nothing"):
            function("a.dtl", key=nothing)


def test_a_function_that_checks_no_key_takes_none():
    with pytest.raises(TypeError):
        pipetab.validate(ORDERS, key=PUBLIC)
    with pytest.raises(TypeError):
        pipetab.dump({"T": [{"n": 1}]}, "a.dtl", secret=SECRET)


def test_secrets_are_neither_shown_nor_destroyed(sealed):
    with pytest.raises(FileNotFoundError) as caught:
        pipetab.load("a.dtl", secret="hunter2")
    assert "hunter2" not in str(caught.value)
    assert caught.value.__context__ is None
    Path("raw.key").write_bytes(b"\xff" * 32)
    with pytest.raises(pipetab.Error, match="destroy"):
        pipetab.seal(ORDERS, "./raw.key", mode="S2", secret="raw.key")
    pipetab.convert("a.dtl", "plain.json", key=PUBLIC, secret=SECRET)
    assert stat.S_IMODE(Path("plain.json").stat().st_mode) == 0o600


@pytest.mark.filterwarnings("ignore:.*left in the clear")
def test_a_file_is_rekeyed_and_appended_to(sealed):
    identity = SEALED / "test-identity.age"
    recipient = (SEALED / "test-identity.age.pub").read_text().strip()
    pipetab.rekey("a.dtl", "a.dtl", key=PRIVATE, secret=SECRET, add_recipient=recipient)
    rows = b'[{"sku":"X","name":"Pin","price":1.5,"metric":true,"finishes":[]}]'
    assert pipetab.append("a.dtl", rows, "a.dtl", table="PRODUCTS", key=PRIVATE, secret=SECRET) == 1
    assert len(pipetab.load("a.dtl", key=PUBLIC, identity=identity)["PRODUCTS"]) == 5


def test_a_passphrase_opens_a_frozen_file():
    doc = pipetab.load(SEALED / "s2-passphrase.dtl", passphrase="public test passphrase")
    assert pipetab.dumps(doc, "json") == (SEALED / "plain.json").read_text()


@pytest.mark.parametrize("compact", [False, True])
def test_a_token_gives_its_claims_only_if_all_demands_hold(compact):
    claims = json.loads((SEALED / "claims-id.json").read_text())
    token = pipetab.issue_token(claims, "id", key=PRIVATE, secret=SECRET, compact=compact)
    good = {"key": PUBLIC, "secret": SECRET, "at": NOON, "audience": "depot.example"}
    assert pipetab.verify_token(token, **good) == claims
    for wrong in (
        {"key": STRANGER},
        {"at": "2026-06-02T12:00:00Z"},
        {"audience": "shop.example"},
        {"issuer": "shop.example"},
        {"kind": "access"},
        {"scope": "read", "resource": "lots/1"},
    ):
        with pytest.raises(pipetab.VerifyError):
            pipetab.verify_token(token, **good | wrong)


@pytest.mark.parametrize("name", ["secret", "passphrase", "identity"])
def test_an_unset_demand_warns_and_fails_under_strict(name):
    with pytest.warns(pipetab.DataWarning, match=f"`{name}` has no value.*input/unset-option"):
        assert len(pipetab.loads("t\n|n:i\n|1\n", **{name: None})["t"]) == 1
    with pytest.raises(pipetab.Error, match=f"`{name}` has no value"):
        pipetab.loads("t\n|n:i\n|1\n", strict=True, **{name: None})


LOG = b"@dtlv1.0^dtWEB^pLog^c0^s0^w0^none\n@sec^none^0x0^none^0\nT|n:i|0|S0|W0|C0\n"


def test_threads_that_append_to_one_file_lose_no_row():
    Path("log.dtl").write_bytes(LOG)

    def append(n):
        return pipetab.append("log.dtl", b'[{"n": %d}]' % n, "log.dtl")

    with ThreadPoolExecutor(8) as pool:
        assert sum(pool.map(append, range(200))) == 200
    assert sorted(row["n"] for row in pipetab.load("log.dtl")["T"]) == list(range(200))


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_child_does_not_keep_the_lock():
    Path("log.dtl").write_bytes(LOG)
    wait, release = os.pipe()
    children = []

    class Forking:
        def read(self, size):
            if not children:
                children.append(os.fork())
                if children == [0]:
                    os.read(wait, 1)
                    os._exit(0)
            return b""

    # The call fails, so the file that the child has open stays in place.
    with pytest.raises(pipetab.Error):
        pipetab.append("log.dtl", Forking(), "log.dtl")
    try:
        with open("log.dtl") as file:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    finally:
        os.write(release, b"x")
    assert os.waitpid(children[0], 0)[1] == 0


def test_an_edit_keeps_the_seal_and_a_dump_does_not_drop_it_in_silence():
    secret = {"passphrase": "an obvious test passphrase"}
    base = pipetab.seal(LOG, "a.dtl", mode="S2", **secret)["digest"]
    assert pipetab.edit("a.dtl", LOG + b"7\n", "a.dtl", base=base, **secret)["digest"] != base
    with pytest.raises(pipetab.InvalidData, match="changed since that base"):
        pipetab.edit("a.dtl", LOG + b"8\n", "a.dtl", base=base, **secret)
    document = pipetab.load("a.dtl", **secret)
    with pytest.raises(pipetab.InvalidData, match="nothing was written"):
        pipetab.dump(document, "a.dtl", strict=True)
    with pytest.warns(pipetab.DataWarning, match="output/replaces-sealed"):
        pipetab.dump(document, "a.dtl")
    assert os.stat("a.dtl").st_mode & 0o777 == 0o600
