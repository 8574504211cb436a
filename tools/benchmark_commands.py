"""Wall time and memory of whole commands: python tools/benchmark_commands.py [PART]..."""

import contextlib
import os
import shutil
import subprocess
import sys
import tempfile
import time
import timeit
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil

import syssim

TINY = "run urban-macro --drops 1 --frames 1 --set warmup_frames=0 --set layout.rings=0"
LARGE_SCALE = "run 3gpp-case1 --frames 0 --drops 176"


def command(arguments: str, **environment: str) -> tuple[float, float]:
    """Run `syssim` in an empty folder: its wall time in s, and the peak memory of all its processes in GB."""
    with tempfile.TemporaryDirectory() as folder:
        start, peak = time.perf_counter(), 0
        line = [sys.executable, "-m", "syssim", *arguments.split()]
        process = psutil.Popen(line, cwd=folder, env=os.environ | environment, stdout=subprocess.DEVNULL)
        while True:
            try:
                status = process.wait(0.25)
                break
            except psutil.TimeoutExpired:
                with contextlib.suppress(psutil.Error):  # a process may end while it is looked at
                    peak = max(peak, sum(each.memory_info().rss for each in [process, *process.children(True)]))
        if status:
            sys.exit(f"syssim {arguments} ended with status {status}")
        return time.perf_counter() - start, peak / 1e9


def best_s(arguments: str) -> float:
    return min(command(arguments)[0] for _ in range(3))


def start() -> None:
    print(f"--help: {best_s('--help'):.2f} s")
    for label, arguments in ("one frame, kernels cached", TINY), ("100,320 users without frames", LARGE_SCALE):
        print(f"{label}: {best_s(f'{arguments} --no-report'):.1f} s, and {best_s(arguments):.1f} s with the report")
    scenario = syssim.load_scenario("3gpp-case1", {"frames": 0, "drops": 176})
    call_s = min(timeit.repeat(lambda: syssim.run(scenario), number=1, repeat=3))
    print(f"those users in syssim.run: {call_s:.1f} s")


def first() -> None:
    """A copy of the package in which no cache folder can be made, whoever runs this."""
    with tempfile.TemporaryDirectory() as folder:
        source, package = Path(syssim.__file__).parent, Path(folder, "syssim")
        shutil.copytree(source, package, ignore=shutil.ignore_patterns("__pycache__"))
        shutil.copytree(source.parent / "scenarios", Path(folder, "scenarios"))
        for part in list(package.rglob("__init__.py")):
            (part.parent / "__pycache__").touch()
        places = {"PYTHONPATH": folder, "XDG_CACHE_HOME": f"{folder}/cache", "NUMBA_CACHE_DIR": ""}
        # Before it starts workers, a run compiles the kernels of both directions.
        cold, warm = (command(f"{TINY} --drops 2 --workers 2", **places)[0] for _ in range(2))
    print(f"read-only install: first run {cold:.1f} s, second {warm:.1f} s")


def workers() -> None:
    """Two separate runs side by side show what this machine's two cores can give at best."""

    def run(count: int) -> tuple[float, float]:
        return command(f"run urban-macro --drops 32 --workers {count}")

    with ThreadPoolExecutor(2) as threads:
        rounds = [(run(1), run(2), max(threads.map(run, (1, 1)))) for _ in range(3)]
    (one_s, one_gb), (two_s, two_gb), (both_s, _) = map(min, zip(*rounds, strict=True))
    print(f"32 drops: one worker {one_s:.1f} s in {one_gb:.2f} GB, two {two_s:.1f} s in {two_gb:.2f} GB")
    print(f"two workers are {one_s / two_s:.2f} times as fast as one, and two separate runs {2 * one_s / both_s:.2f}")
    print("round by round: " + ", ".join(f"{one[0] / two[0]:.2f}" for one, two, _ in rounds))
    print(f"two workers simulate {32 * 450 * 0.005 / two_s:.2f} s in a second")


def steady() -> None:
    """So many drops that starting up and drawing the report hardly count."""
    one_s, two_s = (command(f"run urban-macro --drops 128 --workers {count}")[0] for count in (1, 2))
    print(f"128 drops: one worker {one_s:.0f} s, two {two_s:.0f} s: {one_s / two_s:.2f} times as fast")


def memory() -> None:
    for drops, frames in (5, 40), (50, 40), (1, 400), (1, 4000):
        sizes = f"--drops {drops} --frames {frames}"
        print(f"one worker, {sizes}: {command(f'run urban-macro --workers 1 {sizes}')[1]:.2f} GB")


def large() -> None:
    took_s, peak_gb = command("run urban-macro --drops 1 --set layout.rings=4 --set users.per_sector=30")
    print(f"61 sites, 5,490 users: a drop takes {took_s:.0f} s in {peak_gb:.1f} GB")


PARTS = {part.__name__: part for part in (start, first, workers, steady, memory, large)}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"no part {', '.join(sorted(unknown))}; there are {', '.join(PARTS)}")
    command(TINY)  # fills the cache
    for name in sys.argv[1:] or PARTS:
        PARTS[name]()
