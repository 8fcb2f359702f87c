"""Result files, and Sage's ``save`` and ``load``."""

import json
import os
import random
import subprocess
import sys
from pathlib import Path

import pytest

from sage_mpl import (
    Hyperlogarithms,
    MPLError,
    Periods,
    exact_integral,
    hlog,
    mzv,
    read_result,
    write_result,
)
from sage_mpl.all import (
    QQ,
    SR,
    I,
    QQbar,
    euler_gamma,
    load,
    log,
    pi,
    polylog,
    save,
    sqrt,
)
from sage_mpl.batch import ResultFileError
from sage_mpl.batch.encoding import encode
from sage_mpl.batch.storage import write_record
from sage_mpl.hyperlogs.series.eps_series import SeriesRing

SAMPLE = Path(__file__).parent / "data" / "result-version-1.json"

x, y = SR.symbol("x"), SR.symbol("y")
P, H = Periods(), Hyperlogarithms(["y", "x"])


def sample_value():
    """Return a series with every kind of constant."""
    eps = SeriesRing(H, "eps").gen()
    zetas = P(mzv(3, 5) / 7 + mzv(3, 5, 3) + mzv(1, -3) + euler_gamma / pi + log(6 * pi))
    algebraic = P(log(3 + 4 * I) + log(1 + sqrt(SR(2))) + SR(2) ** QQ((1, 3)) * sqrt(SR(3)))
    unreduced = P(polylog(3, QQ((1, 5))) + polylog(2, SR(QQbar.zeta(5))))
    function = H(polylog(2, -y / x) * log(x) / (3 * x - 2 * y) ** 2 + log(1 + x + x**2))
    return (H(zetas) * eps**-2 + function * algebraic + H(unreduced) * eps).add_bigoh(3)


def random_function(rng):
    words = [hlog(y, rng.choices([0, 1, -x], k=3)) * hlog(x, rng.choices([0, -1], k=2))] * 2
    return H(sum(w * (x - rng.randint(1, 9)) / (rng.randint(2, 9) * y + x) for w in words) * mzv(3))


def values():
    ring, series = SeriesRing(P, "eps"), sample_value()
    rng = random.Random(6)
    return [
        *(P.zero(), P.one(), P(QQ(10) ** 9000 / 7) * P.zeta(3), H.zero(), H(2), QQ((-2, 3))),
        *(ring.zero(), ring.zero().add_bigoh(-1), ring.gen() ** -3 * P.zeta(2) + 1, series),
        *(series[-2].constant_value(), series[1].constant_value(), series[0]),
        Hyperlogarithms("x")(log(1 - x) / (2 * x + 3)),
        *(random_function(rng) for _ in range(3)),
    ]


def assert_identical(left, right):
    assert left.parent() is right.parent()
    assert not left - right
    assert str(left) == str(right)
    if hasattr(left, "prec"):
        assert left.prec() == right.prec()
    else:
        assert left == right
        assert hash(left) == hash(right)


def test_values_load_back_identical(tmp_path):
    for i, value in enumerate(values()):
        write_result(tmp_path / f"{i}.json", value)
        assert_identical(read_result(tmp_path / f"{i}.json"), value)
    assert all(path.suffix == ".json" for path in tmp_path.iterdir())


def test_results_with_radicals_load_back(tmp_path):
    t, e, eps = map(SR.symbol, ["t", "e", "eps"])
    value = exact_integral(log(t) * log(1 + t) / (t**2 + e * t + x), [t])
    constants = (1 - I / 3) * pi * mzv(3, 5) + log(SR(QQbar(2) ** QQ((1, 3)))) * polylog(2, e)
    series = exact_integral(t**eps / (t**2 + e), [t], eps=eps, order=1)
    for i, original in enumerate([value, value.parent()(constants), series]):
        write_result(tmp_path / f"{i}.json", original)
        assert_identical(read_result(tmp_path / f"{i}.json"), original)


def test_version_1_stays_readable():
    assert_identical(read_result(SAMPLE), sample_value())


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_that_an_editor_saved_again(encoding, tmp_path):
    text = json.dumps(json.loads(SAMPLE.read_text()), indent=2, sort_keys=True)
    (tmp_path / "f.json").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert_identical(read_result(tmp_path / "f.json"), read_result(SAMPLE))


@pytest.mark.parametrize("numbers", [{"parse_int": float}, {"parse_float": lambda _: 2}])
def test_a_file_whose_whole_numbers_another_program_spelled_again(numbers, tmp_path):
    write_record(tmp_path / "f.json", {"seconds": 2.0, "value": encode(sample_value())})
    text = json.dumps(json.loads((tmp_path / "f.json").read_text(), **numbers))
    (tmp_path / "g.json").write_text(text)
    assert_identical(read_result(tmp_path / "g.json"), sample_value())


@pytest.mark.parametrize(
    "damage, message",
    [
        (lambda data: data[: len(data) // 2], "damaged"),
        (lambda data: b"", "damaged"),
        (lambda data: b"\x80\x04" + data, "damaged"),
        (lambda data: b"[1, 2]", "no result file"),
        (lambda data: data.replace(b'"1/7"', b'"1/8"'), "checksum"),
        (lambda data: data.replace(b'"version": 1', b'"version": 2'), "version 2.*upgrade"),
    ],
)
def test_damaged_and_newer_files_are_refused_and_kept(damage, message, tmp_path):
    path, data = tmp_path / "f.json", damage(SAMPLE.read_bytes())
    path.write_bytes(data)
    with pytest.raises(ResultFileError, match=message):
        read_result(path)
    with pytest.raises(ResultFileError, match="not overwritten"):
        write_result(path, P.one())
    assert path.read_bytes() == data
    assert list(tmp_path.iterdir()) == [path]


def test_a_failed_write_leaves_no_file(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError("No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match="No space"):
        write_result(tmp_path / "f.json", P.one())
    assert not list(tmp_path.iterdir())


def test_a_file_system_without_hard_links(tmp_path, monkeypatch):
    def refuse(source, target):
        raise PermissionError

    monkeypatch.setattr(os, "link", refuse)
    write_result(tmp_path / "f.json", P.zeta(3))
    with pytest.raises(ResultFileError, match="not overwritten"):
        write_result(tmp_path / "f.json", P.one())
    assert read_result(tmp_path / "f.json") == P.zeta(3)


@pytest.mark.parametrize("value", [x, 0.5, "zeta(3)", None])
def test_other_values_are_refused(value, tmp_path):
    with pytest.raises(MPLError, match="cannot store"):
        write_result(tmp_path / "f.json", value)


def test_sages_save_and_load(tmp_path):
    path = str(tmp_path / "values.sobj")
    save([P, H, values(), hlog(x, [0, y]) * mzv(3, 5)], path)
    periods, hyperlogarithms, loaded, expression = load(path)
    assert periods is P
    assert hyperlogarithms is H
    assert (expression - hlog(x, [0, y]) * mzv(3, 5)).is_trivial_zero()
    for left, right in zip(loaded, values(), strict=True):
        assert_identical(left, right)


def test_sages_load_in_a_new_session(tmp_path):
    save(sample_value(), str(tmp_path / "f.sobj"))
    program = "from sage_mpl.all import *; write_result('f.json', 2*load('f.sobj'))"
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True, timeout=100)
    assert_identical(read_result(tmp_path / "f.json"), 2 * sample_value())
