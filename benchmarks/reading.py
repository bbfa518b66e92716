"""The time to read a tree and its taxonomy, on one thread and on all cores.

python -m benchmarks.reading TREE TAXONOMY
"""

import subprocess
import sys

from taxcord.model.threads import usable_cores

_REPEATS = 3
_READ = """
import logging, sys, time
from taxcord.read.load import load
logging.disable()
wall, cpu = time.perf_counter(), time.process_time()
load(sys.argv[1], sys.argv[2], threads=int(sys.argv[3]))
print(time.perf_counter() - wall, time.process_time() - cpu)
"""


def main(tree: str, taxonomy: str) -> None:
    for threads in sorted({1, usable_cores()}):
        command = [sys.executable, "-c", _READ, tree, taxonomy, str(threads)]
        runs = (subprocess.check_output(command).split() for _ in range(_REPEATS))
        wall, cpu = min(tuple(map(float, run)) for run in runs)
        print(f"--threads {threads}: {wall:.2f} s, {cpu:.2f} s of CPU time")


if __name__ == "__main__":
    main(*sys.argv[1:])
