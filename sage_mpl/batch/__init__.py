"""Many integrals at once, on any executor, with results that are kept on disk."""

from sage_mpl.batch.jobs import Job
from sage_mpl.batch.results import BatchResults
from sage_mpl.batch.running import run_batch
from sage_mpl.batch.storage import ResultFileError, read_result, write_result
from sage_mpl.batch.worker import Failure

__all__ = [
    "BatchResults",
    "Failure",
    "Job",
    "ResultFileError",
    "read_result",
    "run_batch",
    "write_result",
]
