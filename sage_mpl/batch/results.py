"""What a batch returns."""

from collections.abc import Iterator, Mapping
from typing import Any

from sage_mpl.batch.worker import Failure
from sage_mpl.errors import MPLError


class BatchResults(Mapping[Any, Any]):
    """
    The values of the jobs that succeeded, by their names or their positions in the list.

    ``failures`` has a :class:`Failure` for each other job, ``seconds`` the time that each value
    took, and ``reused`` the names of the values that were found on disk.

    EXAMPLES::

        sage: jobs = [Job(exact_integral, 1/(1 + x)^n, [x]) for n in (1, 3)]
        sage: results = run_batch(jobs, tmp_dir())
        sage: dict(results), list(results.failures)
        ({1: 1/2}, [0])
        sage: results[0]
        Traceback (most recent call last):
        ...
        FailedJobError: the job 0 has no result. DivergentIntegralError: ...
    """

    def __init__(
        self,
        values: dict[Any, Any],
        failures: dict[Any, Failure],
        seconds: dict[Any, float],
        reused: list[Any],
    ) -> None:
        self._values = values
        self.failures, self.seconds, self.reused = failures, seconds, reused

    def __getitem__(self, name: Any) -> Any:
        if name in self.failures:
            raise FailedJobError(f"the job {name!r} has no result. {self.failures[name]}")
        return self._values[name]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        count = len(self) + len(self.failures)
        lines = [f"{len(self)} of {count} results, {len(self.reused)} of them from earlier runs"]
        lines += (f"  {name}: {failure}".splitlines()[0] for name, failure in self.failures.items())
        return "\n".join(lines)


class FailedJobError(MPLError, KeyError):
    """
    A missing key, to ``in`` and ``get``, that tells why it is missing.

    EXAMPLES::

        sage: from sage_mpl.batch.results import FailedJobError
        sage: from sage_mpl.batch import BatchResults, Failure
        sage: results = BatchResults({}, {'f': Failure('time', 'too long')}, {}, [])
        sage: results.get('f', 0)
        0
        sage: results['f']
        Traceback (most recent call last):
        ...
        FailedJobError: the job 'f' has no result. time: too long
    """

    __str__ = MPLError.__str__
