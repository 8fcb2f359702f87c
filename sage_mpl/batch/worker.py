"""The process in which jobs run, one after another, so that one can be stopped alone."""

import contextlib
import os
import pickle
import time
import traceback
import warnings
from multiprocessing.connection import Connection
from typing import NamedTuple

from sage_mpl.batch.encoding import Data, encode
from sage_mpl.errors import MPLError


class Failure(NamedTuple):
    """
    Why a job has no result.

    The ``kind`` is ``'time'``, ``'memory'``, ``'crash'``, ``'executor'``, or the name of the
    exception that the job raised.

    EXAMPLES::

        sage: from sage_mpl.batch import Failure
        sage: Failure('time', 'stopped at the limit of 60 s')
        time: stopped at the limit of 60 s
    """

    kind: str
    message: str

    def __repr__(self) -> str:
        return f"{self.kind}: {self.message}"


Outcome = Data | Failure  # the fields of a result file, or the reason for none


def _outcome(pickled_call: bytes) -> Outcome:
    start = time.monotonic()
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            function, arguments, options = pickle.loads(pickled_call)
            value = encode(function(*arguments, **options))
    except MPLError as error:
        return Failure(type(error).__name__, str(error))
    except MemoryError:
        return Failure("memory", "the machine ran out of memory")
    except Exception as error:
        return Failure(type(error).__name__, f"{error}\n{traceback.format_exc()}")
    notes = [[w.category.__name__, str(w.message)] for w in caught if _concerns_user(w.category)]
    return {"seconds": round(time.monotonic() - start, 3), "warnings": notes, "value": value}


def _concerns_user(category: type[Warning]) -> bool:
    return not issubclass(category, DeprecationWarning | ResourceWarning)


def serve(descriptor: int) -> None:
    """
    Answer calls on the main thread, the only one on which Sage's libraries are safe.

    EXAMPLES::

        sage: from sage_mpl.batch.worker import serve
        sage: import os
        sage: from multiprocessing import Pipe
        sage: ours, theirs = Pipe(); ours.close()
        sage: serve(os.dup(theirs.fileno()))  # it returns when nobody listens
    """
    os.set_inheritable(descriptor, False)
    connection = Connection(descriptor)
    with contextlib.suppress(EOFError, ConnectionError):
        connection.send("ready")
        while True:
            connection.send(_outcome(connection.recv_bytes()))
