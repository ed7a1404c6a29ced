"""The time and memory of `hdlgen soak dvb`, for both cores and with the builds, at two lengths."""

import os
import subprocess
import sys
import time


def main() -> None:
    print(f"{'frames':>9}{'seconds':>9}{'CPU seconds':>13}{'MB, largest process':>21}")
    for frames in sys.argv[1:] or ["50000", "1000000"]:
        command = [sys.executable, "-m", "hdlgen", "soak", "dvb", "--frames", frames]
        start = time.perf_counter()
        process = subprocess.Popen(
            command, stdout=sys.stderr, env=os.environ | {"CCACHE_DISABLE": "1"}
        )
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            raise SystemExit("the soak failed")
        seconds, cpu = time.perf_counter() - start, usage.ru_utime + usage.ru_stime
        print(f"{frames:>9}{seconds:>9.0f}{cpu:>13.0f}{usage.ru_maxrss / 1024:>21.0f}", flush=True)


if __name__ == "__main__":
    main()
