"""The memory of this machine, or of the container that this process is in."""

from contextlib import suppress
from pathlib import Path

import psutil

CONTAINER_LIMITS = (Path("/sys/fs/cgroup/memory.max"), Path("/sys/fs/cgroup/memory/memory.limit_in_bytes"))


def machine_bytes() -> int:
    """All of it."""
    limits = [psutil.virtual_memory().total]
    for path in CONTAINER_LIMITS:
        with suppress(OSError, ValueError):  # no such file, or "max"
            limits.append(int(path.read_text()))
    return int(min(limits))


def free_bytes() -> int:
    """What this process could still take."""
    return int(min(psutil.virtual_memory().available, machine_bytes() - psutil.Process().memory_info().rss))
