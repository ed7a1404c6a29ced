"""The time and memory that commands take, each in a new process, with the caches warm."""

import os
import subprocess
import sys
import time
from tempfile import TemporaryDirectory

COMMANDS = [
    "--help",
    "generate dvb",
    "generate kp4 --set hardware.lanes=32",
    "generate dvb-s2-normal --set hardware.lanes=64",
]


def run(command: str, folder: str) -> tuple[float, float, float]:
    """Seconds by the clock and of CPU, and the peak megabytes of the largest process."""
    start = time.perf_counter()
    words = [sys.executable, "-m", "hdlgen", *command.split()]
    with subprocess.Popen(words, cwd=folder, stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"hdlgen {command} failed")
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


if __name__ == "__main__":
    print("| Command | Seconds | CPU seconds | Peak MB |\n|---|--:|--:|--:|")
    with TemporaryDirectory() as folder:
        run("generate dvb", folder)
        for command in COMMANDS:
            seconds, cpu, megabytes = run(command, folder)
            print(
                f"| `hdlgen {command}` | {seconds:.2f} | {cpu:.2f} | {megabytes:.0f} |", flush=True
            )
