"""The functions that the batch tests run in workers, and the fingerprints of jobs."""

import os
import signal
import subprocess
import sys
import time
import warnings
from pathlib import Path

import pytest

from sage_mpl import (
    FeynmanGraph,
    Hyperlogarithms,
    Job,
    MPLError,
    ParameterRangeWarning,
    exact_integral,
    hlog,
)
from sage_mpl.all import QQ, SR, QQbar, log, oo, pi

x, y = SR.symbol("x"), SR.symbol("y")


def logged_integral(n, log_file, gate=None):
    """Return (-1)^n n! zeta(n + 1) once the gate exists, and note that it was computed."""
    if gate:
        Path(f"{gate}-{os.getpid()}.waiting").touch()
        while not os.path.exists(gate):
            time.sleep(0.02)
    value = exact_integral(log(x) ** n / (1 - x), [(x, 0, 1)])
    with open(log_file, "a") as file:
        print(n, file=file)
    return value


def kill_own_process():
    os.kill(os.getpid(), signal.SIGKILL)


def kill_parent_process():
    """Kill the process of the test's pool that is waiting for this job."""
    os.kill(os.getppid(), signal.SIGKILL)


def fill_memory(megabytes):
    block = b"x" * (megabytes * 10**6)
    time.sleep(60)
    return len(block)


def run_forever():
    while True:
        pass


def raise_error():
    raise KeyError("a fault")


def warn_of_range():
    warnings.warn("only for a < 1", ParameterRangeWarning, stacklevel=1)
    return 1


def fingerprint(f, variables=(x,), **options):
    return Job(exact_integral, f, variables, **options).fingerprint


def test_different_calls_have_different_fingerprints():
    root = QQbar(2) ** QQ((1, 3))
    triangle = [(1, 2), (2, 3), (3, 1)]
    fingerprints = [
        *map(fingerprint, [x, y, x + 1, 2 * x, x**2, 2**x, hlog(x, [0, 1]), hlog(x, [1, 0])]),
        *map(
            fingerprint, [pi, SR.symbol("pi"), SR(root), SR(root + QQ(10) ** -40), 0.1, 0.1 + 1e-16]
        ),
        *(fingerprint(Hyperlogarithms(names)(x)) for names in ("x, y", "y, x")),
        *(fingerprint(x, variables) for variables in ([x, y], [y, x], [(x, 0, 1)], [(x, 0, oo)])),
        *(fingerprint(x, eps=y, order=order) for order in (1, 2)),
        Job(FeynmanGraph(triangle).period).fingerprint,
        Job(FeynmanGraph(triangle).integral).fingerprint,
        Job(FeynmanGraph(triangle, squared_masses=[1, 0, 0]).integral).fingerprint,
    ]
    assert len(set(fingerprints)) == len(fingerprints)


def test_the_spelling_of_a_call_does_not_matter():
    other = Job(exact_integral, order=QQ(1), variables=[(x, SR(0), 1)], f=y + x, eps=y)
    assert fingerprint(x + y, ((x, 0, 1),), eps=y, order=1) == other.fingerprint


def test_fingerprints_are_the_same_in_every_session():
    text = "hlog(a, [b - c])*(c - a)/(b - a)^3/(a*b - c) - log(b - c)*(2*a - 4*c)*(b - a*c)"
    program = (
        "import sys; from sage_mpl.all import *; from sage_mpl.formats import parse;"
        "SR.var(sys.argv[1]); print(Job(exact_integral, parse(sys.argv[2]), ['a']).fingerprint)"
    )
    outputs = {
        subprocess.check_output([sys.executable, "-c", program, names, text], timeout=100)
        for names in ("a b c", "c q b a")
    }
    assert len(outputs) == 1


@pytest.mark.parametrize(
    "call, message",
    [
        ((lambda: 1,), "cannot import"),
        ((x + 1,), "cannot import"),
        ((exact_integral, x), "missing"),
        ((exact_integral, object(), [x]), "cannot be an argument"),
    ],
)
def test_calls_that_cannot_be_jobs(call, message):
    with pytest.raises(MPLError, match=message):
        Job(*call)
