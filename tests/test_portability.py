"""What only Linux has is not needed to import the package, or to use it."""

import os
import subprocess
import sys

import pytest

from sage_mpl import MPLError, cores
from sage_mpl.batch import supervision
from sage_mpl.startup import sage_namespaces

# Sage comes first, as its own builds differ between the systems.
WITHOUT_LINUX = f"""
import {", ".join(sage_namespaces())}
import flint, importlib, os, pkgutil, resource, select, signal, sys, tempfile
for module, prefixes in [
    (os, ("sched_", "RTLD_DEEPBIND", "pidfd_", "P_PIDFD", "pipe2", "memfd_", "eventfd", "waitid")),
    (os, ("fork", "register_at_fork")),
    (resource, ("prlimit", "RLIMIT_")),
    (signal, ("pidfd_", "SIGRT", "sigtimedwait", "sigwaitinfo")),
    (select, ("epoll",)),
]:
    for name in [name for name in vars(module) if name.startswith(prefixes)]:
        delattr(module, name)
sys.platform = "darwin"
os.environ.pop("SAGE_MPL_CORES", None)

import sage_mpl
for module in pkgutil.walk_packages(sage_mpl.__path__, "sage_mpl."):
    importlib.import_module(module.name)
from sage_mpl.all import *
x = SR.symbol("x")
job = Job(exact_integral, log(x)/(1 - x), [(x, 0, 1)])
with tempfile.TemporaryDirectory() as directory:
    print(exact_integral(log(x)**2/(1 - x), [(x, 0, 1)]), run_batch([job], directory)[0])
"""


def test_the_package_works_without_the_names_of_linux():
    process = subprocess.run(
        [sys.executable, "-c", WITHOUT_LINUX], capture_output=True, text=True, timeout=300
    )
    assert (process.returncode, process.stdout) == (0, "2*zeta(3) -zeta(2)\n"), process.stderr


def test_without_fork_an_integral_keeps_to_one_core(monkeypatch):
    monkeypatch.delattr(os, "fork")
    monkeypatch.setenv("SAGE_MPL_CORES", "4")
    with pytest.warns(UserWarning, match="one core"):
        assert cores.core_count() == 1


def test_memory_is_measured_without_proc(monkeypatch, tmp_path):
    ps = tmp_path / "ps"
    monkeypatch.setattr(supervision, "_PROC", tmp_path / "missing")
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(MPLError, match="memory limit needs"):
        supervision.resident_bytes(7)
    ps.write_text("#!/bin/sh\necho '  7  100'; echo ' 17  5'; echo '  7  20'\n")
    ps.chmod(0o700)
    assert supervision.resident_bytes(7) == 120 * 1024
