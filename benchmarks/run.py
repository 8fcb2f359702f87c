"""Print the time and peak memory of integrals, beside those of other programs.

Every run is a fresh process with one thread and the order given. Our time covers reading the
integrand, loading tables and building the result; the import of Sage is reported apart.
"""

import argparse
import json
import os
import resource
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from typing import NamedTuple

COMPARED = (
    "zigzag-4 zigzag-5 zigzag-6 smirnov-1 smirnov-2 smirnov-4 soft-8.68 FA-2 LA-1 BU-1".split()
)
GROWTH = [
    *(f"zigzag-{loops}" for loops in range(3, 9)),
    *(f"FA-{order}" for order in range(6)),
    *(f"beukers-{n}" for n in (4, 10, 20, 30, 40)),
]
ONE_THREAD = {"SAGE_MPL_CORES": "1", "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: str
    stopped: bool


def measure(command: list[str], stdin: str, limit: float, gigabytes: float) -> Run:
    def cap_memory() -> None:
        resource.setrlimit(resource.RLIMIT_DATA, (int(gigabytes * 2**30),) * 2)

    with tempfile.TemporaryFile("w+") as source, tempfile.TemporaryFile("w+") as sink:
        source.write(stdin)
        source.seek(0)
        start = time.perf_counter()
        process = subprocess.Popen(
            command,
            stdin=source,
            stdout=sink,
            stderr=sink,
            env=os.environ | ONE_THREAD,
            preexec_fn=cap_memory,
        )
        timer = threading.Timer(limit, process.kill)
        timer.start()
        usage = os.wait4(process.pid, 0)[2]
        seconds = time.perf_counter() - start
        timer.cancel()
        sink.seek(0)
        return Run(min(seconds, limit), usage.ru_maxrss / 1024, sink.read(), seconds >= limit)


def compute(name: str) -> None:
    start = time.perf_counter()
    import sage_mpl

    imported = time.perf_counter() - start
    from integrals import EPS, by_name

    integral = by_name(name)
    f = integral.integrand()
    options = {} if integral.order is None else {"eps": EPS, "order": integral.order}
    start = time.perf_counter()
    result = sage_mpl.exact_integral(
        f, integral.variables, projective=integral.projective, reorder=False, **options
    )
    print(
        json.dumps(
            {"seconds": time.perf_counter() - start, "import": imported, "value": str(result)}
        )
    )


def run_peer(peer: str, name: str, ours: float, arguments: argparse.Namespace) -> str:
    import peers
    from integrals import by_name

    with tempfile.TemporaryDirectory() as directory:
        job = getattr(peers, peer)(
            by_name(name), getattr(arguments, peer).resolve(), Path(directory)
        )
        run = measure(job.command, job.stdin, arguments.limit, arguments.memory)
    answer, more = peers.answer(run.output), ">" * run.stopped
    if answer is None and not run.stopped:
        return f"{peer:>12} failed after {run.seconds:.1f} s: {run.output.strip()[-200:]!r}"
    line = f"{peer:>12} {more:1}{run.seconds:8.2f} s  ratio {more}{run.seconds / ours:.0f}"
    return f"{line}  {answer}" if arguments.values and answer else line


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=COMPARED, help="such as zigzag-5 or FA-2")
    parser.add_argument("--growth", action="store_true", help="run the series of growing size")
    parser.add_argument(
        "--hyperform", type=Path, help="a checkout of HyperFORM; form must be on the PATH"
    )
    parser.add_argument(
        "--hyperflint", type=Path, help="the HyperFLINT directory, with a build in it"
    )
    parser.add_argument("--limit", type=float, default=120, help="seconds for one run")
    parser.add_argument("--memory", type=float, default=12, help="gigabytes for one run")
    parser.add_argument("--values", action="store_true", help="print the results too")
    parser.add_argument("--compute", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.compute:
        compute(arguments.compute)
        return
    names = GROWTH if arguments.growth else arguments.names
    command = [sys.executable, __file__, "--compute"]
    # These come first: a child's peak memory counts its parent's, and the peers' jobs import Sage.
    runs = {
        name: measure([*command, name], "", arguments.limit, arguments.memory) for name in names
    }
    for name, run in runs.items():
        if run.stopped or not run.output.rstrip().endswith("}"):
            print(f"{name:12} {'passed the time limit' if run.stopped else run.output}")
            continue
        report = json.loads(run.output.splitlines()[-1])
        line = f"{name:12}  {report['seconds']:8.3f} s {run.megabytes:6.0f} MB"
        line += f"  import {report['import']:.1f} s"
        print(f"{line}  {report['value']}" if arguments.values else line, flush=True)
        for peer in ("hyperform", "hyperflint"):
            if getattr(arguments, peer):
                print(run_peer(peer, name, report["seconds"], arguments), flush=True)


if __name__ == "__main__":
    main()
