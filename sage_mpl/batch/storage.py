"""Result files: versioned JSON with a checksum, which appears whole and is never overwritten."""

import hashlib
import json
import os
import uuid
from pathlib import Path
from typing import Any

from sage_mpl.batch.encoding import Data, decode, encode
from sage_mpl.errors import MPLError

FORMAT = "sage_mpl result"
VERSION = 1


class ResultFileError(MPLError):
    """
    A result file is damaged, is in a newer format, or holds another result.

    EXAMPLES::

        sage: from sage_mpl.batch import read_result
        sage: read_result(tmp_filename())
        Traceback (most recent call last):
        ...
        ResultFileError: ... is damaged or is no result file (...): restore it, or move it away
    """


def digest(data: Any) -> str:
    """
    Return a hash of JSON data that does not depend on how the text is laid out.

    EXAMPLES::

        sage: from sage_mpl.batch.storage import digest
        sage: digest({'a': '1', 'b': '2'}) == digest({'b': '2', 'a': '1'})
        True
    """
    text = json.dumps(data, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(text.encode()).hexdigest()


def _damaged(path: Path, cause: Any) -> ResultFileError:
    return ResultFileError(
        f"{path} is damaged or is no result file ({cause}): restore it, or move it away"
    )


def _number(text: str) -> int | float:
    """JSON has one kind of number, so other programs write 2 for 2.0, or the reverse."""
    value = float(text)
    return int(value) if value.is_integer() and abs(value) < 2**53 else value


def read_record(path: Path) -> Data:
    """
    Return the checked contents of a file.

    EXAMPLES::

        sage: from sage_mpl.batch.storage import read_record
        sage: from pathlib import Path
        sage: path = Path(tmp_dir(), 'half.json')
        sage: write_result(path, 1/2)
        sage: read_record(path)['value']
        {'kind': 'rational', 'value': '1/2'}
    """
    try:
        record = json.loads(path.read_bytes(), parse_float=_number)
    except (ValueError, RecursionError) as error:
        raise _damaged(path, error) from None
    if not isinstance(record, dict) or record.get("format") != FORMAT:
        raise _damaged(path, f"its format is not {FORMAT!r}")
    version = record.get("version")
    if isinstance(version, int) and version > VERSION:
        raise ResultFileError(
            f"{path} has format version {version}, and this sage_mpl reads up to {VERSION}: "
            "upgrade sage_mpl"
        )
    if isinstance(seconds := record.get("seconds"), int) and abs(seconds) < 2**53:
        record["seconds"] = float(seconds)
    if record.pop("sha256", None) != digest(record):
        raise _damaged(path, "its checksum does not match, so its contents were changed")
    return record


def value_of(record: Data, path: Path) -> Any:
    """
    Return the value in a record. The path is for messages.

    EXAMPLES::

        sage: from sage_mpl.batch.storage import value_of
        sage: value_of({'value': {'kind': 'rational', 'value': '1/2'}}, 'half.json')
        1/2
    """
    try:
        return decode(record["value"])
    except MPLError as error:
        raise ResultFileError(f"{path}: {error}") from None
    except (LookupError, TypeError, ValueError, ArithmeticError) as error:
        raise _damaged(path, repr(error)) from None


def _publish(draft: Path, path: Path) -> None:
    try:
        os.link(draft, path)  # unlike a rename, this cannot replace a file
    except OSError:
        if os.path.lexists(path):
            raise ResultFileError(f"{path} exists, and is not overwritten: move it away") from None
        os.replace(draft, path)  # the file system has no hard links


def write_record(path: Path, fields: Data) -> None:
    """
    Write fields to a new file, with the format, the version and a checksum.

    EXAMPLES::

        sage: from sage_mpl.batch.storage import write_record
        sage: from pathlib import Path
        sage: path = Path(tmp_dir(), 'half.json')
        sage: write_record(path, {'value': {'kind': 'rational', 'value': '1/2'}})
        sage: read_result(path)
        1/2
    """
    record = {"format": FORMAT, "version": VERSION, **fields}
    record["sha256"] = digest(record)
    lines = (f" {json.dumps(key)}: {json.dumps(value)}" for key, value in record.items())
    draft = path.with_name(f".{uuid.uuid4().hex}.part")
    try:
        with draft.open("x", encoding="ascii") as file:
            file.write("{\n" + ",\n".join(lines) + "\n}\n")
            file.flush()
            os.fsync(file.fileno())
        _publish(draft, path)
    finally:
        draft.unlink(missing_ok=True)


def write_result(path: str | os.PathLike[str], value: Any) -> None:
    """
    Store a period, a hyperlogarithm or a Laurent series over these in a new text file.

    EXAMPLES::

        sage: from sage_mpl.batch import read_result, write_result
        sage: path = tmp_dir() + 'dilog.json'
        sage: write_result(path, Hyperlogarithms('x')(dilog(x)/x))
        sage: read_result(path)
        dilog(x)/x
        sage: write_result(path, 1)
        Traceback (most recent call last):
        ...
        ResultFileError: ...dilog.json exists, and is not overwritten: move it away
    """
    write_record(Path(path).expanduser(), {"value": encode(value)})


def read_result(path: str | os.PathLike[str]) -> Any:
    """
    Return the value in a file that :func:`write_result` or :func:`run_batch` wrote.

    EXAMPLES::

        sage: from sage_mpl.batch import read_result, write_result
        sage: path = tmp_dir() + 'period.json'
        sage: write_result(path, 6*Periods().zeta(3))
        sage: read_result(path)
        6*zeta(3)
    """
    file = Path(path).expanduser()
    return value_of(read_record(file), file)
