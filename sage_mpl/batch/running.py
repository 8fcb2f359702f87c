"""The function ``run_batch``."""

import contextlib
import math
import os
import re
import warnings
from collections.abc import Container, Iterable, Mapping
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any
from urllib.parse import quote

from sage_mpl.batch.clusters import DaskDispatch, is_dask
from sage_mpl.batch.encoding import Data
from sage_mpl.batch.executors import Dispatch, LocalDispatch, PoolDispatch
from sage_mpl.batch.jobs import Job
from sage_mpl.batch.results import BatchResults
from sage_mpl.batch.storage import ResultFileError, read_record, value_of, write_record
from sage_mpl.batch.supervision import Task
from sage_mpl.batch.worker import Failure, Outcome
from sage_mpl.cores import available_cores
from sage_mpl.errors import MPLError
from sage_mpl.integration.divergences.convergence import ConditionalConvergenceWarning
from sage_mpl.integration.problem import ParameterRangeWarning
from sage_mpl.progress import progress_bar

_LONGEST_FILE_NAME = 200
_SMALLEST_MEMORY_LIMIT = 10**8
_UNITS = {"MB": 10**6, "GB": 10**9, "TB": 10**12, "MIB": 2**20, "GIB": 2**30, "TIB": 2**40}
_WARNINGS = (ParameterRangeWarning, ConditionalConvergenceWarning)


def _positive(value: Any, role: str) -> float:
    with contextlib.suppress(TypeError, ValueError):
        if 0 < float(value) < math.inf:
            return float(value)
    raise MPLError(f"{role} is a positive number, not {value!r}")


def _bytes(limit: Any) -> int:
    match = re.fullmatch(r"\s*([\d.]+)\s*([MGT]I?B)\s*", str(limit).upper())
    amount, unit = (match[1], _UNITS[match[2]]) if match else (limit, 1)
    size = int(_positive(amount, "the memory limit, in bytes or as in '8 GB',") * unit)
    if size < _SMALLEST_MEMORY_LIMIT:
        raise MPLError(f"Sage alone needs more than {size} bytes: write a limit such as '8 GB'")
    return size


def _files(jobs: Mapping[Any, Job], is_named: bool, directory: Path) -> dict[Any, Path]:
    """Return where each result belongs. Without names, the order of the jobs plays no part."""
    files, owners = {}, dict[str, Any]()
    for name, job in jobs.items():
        if not isinstance(job, Job):
            raise MPLError(f"{name!r} is not a job: write Job(exact_integral, f, variables, ...)")
        stem = quote(str(name), safe=",+=()") if is_named else job.fingerprint[:20]
        if not 0 < len(stem) <= _LONGEST_FILE_NAME:
            raise MPLError(f"the name {name!r} is too long or too short for a file")
        if is_named and (other := owners.setdefault(stem.lower(), name)) is not name:
            raise MPLError(f"{other!r} and {name!r} would share a file on some systems: rename one")
        files[name] = directory / f"{stem}.json"
    return files


def _earlier_records(jobs: Mapping[Path, Job]) -> dict[Path, Data]:
    """Return the records of earlier runs, or name all files that are in the way."""
    records, problems = {}, []
    for path in filter(os.path.lexists, jobs):
        try:
            records[path] = read_record(path)
        except (ResultFileError, OSError) as error:
            problems.append(str(error))
            continue
        if records[path].get("fingerprint") != jobs[path].fingerprint:
            problems.append(
                f"{path} holds the result of another job, {records[path].get('job', 'unnamed')}: "
                "give the new job another name, or move the file away"
            )
    if problems:
        raise ResultFileError("\n".join(problems))
    return records


def _patience(worker_timeout: Any) -> float | None:
    if worker_timeout is None:
        return None
    with contextlib.suppress(TypeError, ValueError):
        if float(worker_timeout) == math.inf:
            return math.inf
    return _positive(worker_timeout, "worker_timeout, in seconds,")


def _dispatch(executor: Any, count: int, patience: float | None) -> Dispatch:
    if executor is None:
        return LocalDispatch(count)
    if is_dask(executor):
        return DaskDispatch(executor, patience)
    if not hasattr(executor, "submit"):
        raise MPLError(f"{executor!r} is not a concurrent.futures executor or a Dask client")
    return (PoolDispatch if isinstance(executor, ProcessPoolExecutor) else Dispatch)(executor)


def _stored_outcome(path: Path, job: Job, outcome: Outcome) -> Outcome:
    """Write a result to its file. If that fails, the user still gets the value, with a warning."""
    if isinstance(outcome, Failure):
        return outcome
    record = {"job": repr(job), "fingerprint": job.fingerprint, **outcome}
    try:
        write_record(path, record)
    except (OSError, ResultFileError) as error:
        record["warnings"] = [*record["warnings"], ["", f"the result is not stored: {error}"]]
    return record


def _results(
    files: Mapping[Any, Path], outcomes: Mapping[Path, Outcome], old: Container[Path]
) -> BatchResults:
    values, failures, seconds = {}, {}, {}
    for name, path in files.items():
        if isinstance(outcome := outcomes[path], Failure):
            failures[name] = outcome
            continue
        values[name], seconds[name] = value_of(outcome, path), outcome["seconds"]
        for kind, message in outcome["warnings"]:
            category = next((c for c in _WARNINGS if c.__name__ == kind), UserWarning)
            warnings.warn(f"job {name!r}: {message}", category, stacklevel=3)
    return BatchResults(values, failures, seconds, [name for name in files if files[name] in old])


def run_batch(
    jobs: Mapping[Any, Job] | Iterable[Job],
    directory: str | os.PathLike[str],
    *,
    executor: Any = None,
    workers: int | None = None,
    time_limit: float | None = None,
    memory_limit: int | str | None = None,
    worker_timeout: float | None = None,
) -> BatchResults:
    r"""
    Run many integrals in parallel, and store each result as soon as it is known.

    A job that fails, passes a limit or kills its process is reported, and the others go on.
    An interrupt stops the running jobs. Running the batch again computes only what is missing.

    INPUT:

    - ``jobs`` -- a list of :class:`Job`, or a dictionary that names them

    - ``directory`` -- where the results are stored, one file each

    - ``executor`` -- any ``concurrent.futures`` executor, or a Dask client; by default local
      processes, as many as ``workers`` or as there are cores

    - ``time_limit``, ``memory_limit`` -- for each job: seconds, and bytes or a text like ``'8 GB'``

    - ``worker_timeout`` -- how many seconds a Dask cluster may be without workers before the
      remaining jobs fail; by default 30, but no limit while it is starting or scaling

    OUTPUT: a :class:`BatchResults`

    EXAMPLES::

        sage: jobs = {n: Job(exact_integral, log(x)^n/(1 - x), [(x, 0, 1)]) for n in range(3)}
        sage: directory = tmp_dir()
        sage: results = run_batch(jobs, directory, time_limit=60); results
        2 of 3 results, 0 of them from earlier runs
          0: DivergentIntegralError: the integral diverges at x = 1...
        sage: results[2]
        2*zeta(3)
        sage: run_batch(jobs, directory).reused
        [1, 2]
    """
    seconds = None if time_limit is None else _positive(time_limit, "the time limit, in seconds,")
    memory = None if memory_limit is None else _bytes(memory_limit)
    patience = _patience(worker_timeout)
    if executor is not None and workers is not None:
        raise MPLError("an executor has its own number of workers: give only one of the two")
    count = available_cores() if workers is None else math.ceil(_positive(workers, "workers"))
    if not isinstance(jobs, Iterable):
        raise MPLError(f"the jobs are a list or a dictionary, not {jobs!r}")
    named = dict(jobs) if isinstance(jobs, Mapping) else dict(enumerate(jobs))
    folder = Path(directory).expanduser()
    files = _files(named, isinstance(jobs, Mapping), folder)
    by_file = {files[name]: job for name, job in named.items()}
    old = _earlier_records(by_file)
    tasks = {
        p: Task(job.pickled_call, seconds, memory) for p, job in by_file.items() if p not in old
    }
    folder.mkdir(parents=True, exist_ok=True)
    if tasks and not os.access(folder, os.W_OK):
        raise MPLError(f"results cannot be written to {folder}: choose another directory")

    outcomes: dict[Path, Outcome] = dict(old)
    with progress_bar(len(tasks), "integral") as bar:

        def keep(path: Path, outcome: Outcome) -> None:
            outcomes[path] = _stored_outcome(path, by_file[path], outcome)
            bar.update()

        _dispatch(executor, count, patience).run(tasks, keep)
    return _results(files, outcomes, old)
