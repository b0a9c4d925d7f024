"""Threads, signals, forks and the command."""

import multiprocessing
import os
import signal
import threading

import pipetab
import pytest
from support import ORDERS, command, dtl


def test_the_command_is_installed():
    assert command("--version").stdout == f"pipetab {pipetab.__version__}\n"
    failed = command("validate", "-", input=dtl("n:i", "x"))
    assert (failed.returncode, "dtl/invalid-integer" in failed.stdout) == (1, True)
    assert command("convert", "absent.dtl", "--to", "json").returncode == 2


def test_other_threads_run_and_ctrl_c_ends_a_call_that_waits():
    def feed():
        # This gets past `open` only once the call has opened the other end.
        with open("pipe.dtl", "wb"):
            os.kill(os.getpid(), signal.SIGINT)
            done.wait()

    os.mkfifo("pipe.dtl")
    done, feeder = threading.Event(), threading.Thread(target=feed)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    feeder.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            pipetab.convert("pipe.dtl", "out.json")
    finally:
        done.set()
        feeder.join()
        signal.signal(signal.SIGINT, before)
    assert not os.path.exists("out.json")


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_child_reads_on_all_cores():
    long = dtl("s:s", *["x" * 999] * 1000).encode()
    expected = [pipetab.load(long), pipetab.load(ORDERS)]
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.map_async(pipetab.load, [long, ORDERS]).get(120) == expected
