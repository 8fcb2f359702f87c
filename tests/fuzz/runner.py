"""Runs cases in processes that may be lost, and counts the outcomes."""

import argparse
import itertools
import multiprocessing
import random
import re
import signal
import time
import traceback
import warnings
from collections import Counter
from multiprocessing.connection import wait
from pathlib import Path
from typing import NamedTuple

import sage_mpl
from fuzz import families, texts
from fuzz.calls import PREAMBLE, run
from fuzz.cases import Wrong
from fuzz.oracles import Inaccurate

SHARES = families.FAMILIES | texts.FAMILIES
FAMILIES = {family.__name__: family for family in SHARES}
VERDICTS = ("right", "refused", "slow", "unsure", "wrong", "crashed")
FAILURES = ("wrong", "crashed")


class Outcome(NamedTuple):
    family: str
    seed: int
    verdict: str
    reason: str = ""
    seconds: float = 0

    def __str__(self):
        head = f"# {self.verdict}: --family {self.family} --seed {self.seed} --count 1"
        reason = [f"# {self.reason}"] * bool(self.reason)
        return "\n".join([head, *reason, str(make_case(self.family, self.seed))])


def make_case(family, seed):
    return FAMILIES[family](random.Random(f"{family} {seed}"))


def judge(case):
    """Return the verdict on a case, and its reason."""
    try:
        case.check()
    except Wrong as error:
        return "wrong", str(error)
    except Inaccurate as error:
        return "unsure", str(error)
    except sage_mpl.MPLError as error:
        return "refused", f"{type(error).__name__}: {error}"
    except Exception as error:
        frame = traceback.extract_tb(error.__traceback__)[-1]
        place = f"{Path(frame.filename).name}:{frame.lineno}"
        return "crashed", f"{type(error).__name__} in {place}: {error}"
    return "right", ""


def _serve(pipe, runners_end, limit):
    runners_end.close()  # so that this process notices when the runner is gone
    # The timers end the process, since a loop in compiled code would not see an exception.
    for number in (signal.SIGPROF, signal.SIGALRM, signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_DFL)
    warnings.simplefilter("ignore")
    while task := pipe.recv():
        start = time.process_time()
        signal.setitimer(signal.ITIMER_PROF, limit)
        signal.setitimer(signal.ITIMER_REAL, 20 * limit)
        verdict, reason = judge(make_case(*task))
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.setitimer(signal.ITIMER_REAL, 0)
        pipe.send(Outcome(*task, verdict, " ".join(reason.split()), time.process_time() - start))


class Worker:
    def __init__(self, limit):
        self.limit, self.task = limit, None
        self._start()

    def _start(self):
        context = multiprocessing.get_context("fork")
        self.pipe, far_end = context.Pipe()
        self.process = context.Process(
            target=_serve, args=(far_end, self.pipe, self.limit), daemon=True
        )
        self.process.start()
        far_end.close()

    def fileno(self):
        return self.pipe.fileno()

    def give(self, task):
        self.task = task
        self.pipe.send(task)

    def outcome(self):
        try:
            return self.pipe.recv()
        except EOFError:
            self.process.join()
        code = self.process.exitcode
        self._start()
        if code not in (-signal.SIGPROF, -signal.SIGALRM):
            return Outcome(*self.task, "crashed", f"the process ended with the code {code}")
        if getattr(make_case(*self.task), "must_be_quick", False):
            return Outcome(*self.task, "crashed", "it hangs", self.limit)
        return Outcome(*self.task, "slow", "", self.limit)

    def stop(self):
        self.process.kill()
        self.process.join()


def outcomes(tasks, limit, jobs=1):
    """Yield the outcomes of (family, seed) pairs. ``limit`` is in CPU seconds a case."""
    run("exact_integral(x^eps*log(1 + x)/(1 + x), [(x, 0, 1)], eps=eps, order=2).n()")  # warm up
    tasks, workers = iter(tasks), [Worker(limit) for _ in range(jobs)]
    try:
        for worker in workers:
            worker.give(next(tasks, None))
        while busy := [worker for worker in workers if worker.task]:
            for worker in wait(busy):
                yield worker.outcome()
                worker.give(next(tasks, None))
    finally:
        for worker in workers:
            worker.stop()


def schedule(names, seed, count):
    turns = [name for name in names for _ in range(SHARES[FAMILIES[name]])]
    return zip(itertools.cycle(turns), range(seed, seed + count))


def _kind(reason):
    """Return a reason without its formulas."""
    words = (
        word if re.fullmatch(r"[A-Za-z-]{2,}[:,]?|a", word) else "…" for word in reason.split()
    )
    return " ".join(word for word, _ in itertools.groupby(words))[:110]


def summary(results):
    lines = [f"{'':14}" + "".join(f"{title:>9}" for title in (*VERDICTS, "seconds"))]
    for name in [*FAMILIES, "total"]:
        if chosen := [result for result in results if name in (result.family, "total")]:
            counts = Counter(result.verdict for result in chosen)
            cells = [*(counts[v] for v in VERDICTS), round(sum(r.seconds for r in chosen))]
            lines.append(f"{name:14}" + "".join(f"{cell:9}" for cell in cells))
    for verdict in ("refused", "unsure", "crashed"):
        kinds = {}
        for result in results:
            if result.verdict == verdict:
                kinds.setdefault(_kind(result.reason), []).append(result)
        lines += [f"\n{verdict}, with a first case:"] * bool(kinds)
        for kind, group in sorted(kinds.items(), key=lambda item: -len(item[1])):
            lines.append(f"{len(group):6}  {kind} ({group[0].family} {group[0].seed})")
    return "\n".join(lines)


def main(arguments=None):
    parser = argparse.ArgumentParser(prog="python tests/fuzz", description=__doc__)
    parser.add_argument("--count", type=int, default=10000, help="the number of cases")
    parser.add_argument("--seed", type=int, default=0, help="the seed of the first case")
    parser.add_argument("--family", nargs="+", choices=FAMILIES, default=list(FAMILIES))
    parser.add_argument("--limit", type=float, default=5, help="CPU seconds until a case is slow")
    parser.add_argument("--jobs", type=int, default=1, help="the number of processes")
    parser.add_argument("--show", nargs="+", choices=VERDICTS, default=[], help="print these too")
    options = parser.parse_args(arguments)
    if min(options.count, options.limit, options.jobs) <= 0:
        parser.error("--count, --limit and --jobs must be positive")
    print(f"# testing {Path(sage_mpl.__file__).parent}\n{PREAMBLE}\n", flush=True)
    tasks, results = schedule(options.family, options.seed, options.count), []
    try:
        for result in outcomes(tasks, options.limit, options.jobs):
            results.append(result)
            if result.verdict in (*FAILURES, *options.show) or options.count == 1:
                print(result, end="\n\n", flush=True)
    finally:
        print(summary(results))
    return int(any(result.verdict in FAILURES for result in results))
