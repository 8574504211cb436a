"""What the tests of results, studies and commands share."""

import subprocess
import sys
import time

import pandas as pd

import syssim

SMALL = {"layout.rings": 0, "users.per_sector": 4, "drops": 4, "frames": 0}
FRAMES = {"frames": 6, "warmup_frames": 2, "channel": "itu-ped-a", "carrier.subbands": 6}

LOSS_PLUGIN = '''
import os, pathlib, time
import numpy as np
import syssim

SLOPE_DB = 35.0


@syssim.register("test-loss")
class TestLoss(syssim.PathLoss):
    """While the file `gate` exists, every drop after a process's second leaves its pid there and hangs."""

    gate: str = ""

    def loss_db(self, links):
        if self.gate and len(links.distance_m) > 1:
            calls = pathlib.Path(f"{self.gate}.calls.{os.getpid()}")
            with calls.open("a") as file:
                file.write(".")
            while os.path.exists(self.gate) and calls.stat().st_size > 2:
                pathlib.Path(f"{self.gate}.waiting.{os.getpid()}").touch()
                time.sleep(0.02)
        return 30 + SLOPE_DB * np.log10(links.distance_m + 1)
'''


def small(**keys):
    """Twelve users at one site, without frames. In a keyword, __ stands for a dot."""
    return syssim.load_scenario("urban-macro", SMALL | {k.replace("__", "."): v for k, v in keys.items()})


def framed(**keys):
    return small(**FRAMES | keys)


def flags(keys):
    return [word for key, value in keys.items() for word in ("--set", f"{key}={value}")]


def assert_same_tables(one, other):
    for name in "users", "sectors", "sinr", "summary", "links", "trace":
        left, right = getattr(one, name), getattr(other, name)
        assert (left is None) == (right is None), name
        if left is not None:
            pd.testing.assert_frame_equal(left, right, check_exact=True, obj=name)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def start_python(*words, **keys):
    return subprocess.Popen([sys.executable, *map(str, words)], text=True, **keys)


def wait_for(condition, patience_s=120):
    deadline = time.monotonic() + patience_s
    while not (found := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.02)
    return found


def waiting_pids(gate):
    """The processes that hang in LOSS_PLUGIN."""
    return [int(path.suffix[1:]) for path in gate.parent.glob(f"{gate.name}.waiting.*")]
