import subprocess
import sysconfig
from pathlib import Path

ROOT = Path(__file__).parents[3]
FIXTURES = ROOT / "fixtures"
SEALED = FIXTURES / "sealed/v1"
ORDERS = FIXTURES / "examples/orders.dtl"
HEADERS = "@dtlv1.0^dtWEB^pShop^c0^s0^w0^none\n@sec^none^0x0^none^0\n"


def dtl(fields, *rows):
    """A file with the table T, whose rows start on line 4."""
    return f"{HEADERS}T|{fields}|{len(rows)}|S0|W0|C0\n" + "".join(f"{row}\n" for row in rows)


def command(*arguments, **options):
    """Runs the command that came with the wheel."""
    program = Path(sysconfig.get_path("scripts"), "pipetab")
    return subprocess.run([program, *arguments], capture_output=True, text=True, **options)
