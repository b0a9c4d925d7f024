"""Prints the addresses that eth-account recovers.

recover.py message FILE SIGNATURE   the signer of the text in FILE
recover.py rows FILE TABLE          the signer of each row signature of a DTL table
"""

import sys
from pathlib import Path

from blake3 import blake3
from eth_account import Account
from eth_account.messages import encode_defunct


def recover(text, signature):
    signature = bytes.fromhex(signature.removeprefix("0x"))
    return Account.recover_message(encode_defunct(text=text), signature=signature)


def table(lines, name):
    """The table-id and the rows of a table that has no comments among them."""
    at = next(at for at, line in enumerate(lines) if line.startswith(f"{name}|"))
    _, schema, count, *_ = lines[at].split("|")
    return f"{name}|{schema}", lines[at + 1 : at + 1 + int(count)]


def row_signers(text, name):
    lines = text.split("\n")
    file_id = "^".join(lines[0].split("^")[:3])
    table_id, rows = table(lines, name)
    for line in table(lines, f"SIG_{name}")[1]:
        number, _, signature = line.split("|")
        history = blake3("".join(f"{row}\n" for row in rows[: int(number)]).encode()).hexdigest()
        yield recover(f"DTL-W2-v1\n{file_id}\n{table_id}\n{number}\n{history}", signature)


kind, path, argument = sys.argv[1:]
content = Path(path).read_bytes().decode()
print(*row_signers(content, argument) if kind == "rows" else [recover(content, argument)])
