"""The kinds of replacement rules in pySecDec's examples. Each F is worked out by hand."""

import pytest

from sage_mpl import FeynmanGraph, MPLError
from sage_mpl.all import SR
from sage_mpl.formats import parse

BOX = "p4=-p1-p2-p3, p1*p1=a, p2**2=0, p3^2=0, "


def polygon(legs, rules, mass=0):
    legs = legs.split()
    lines = [[0 if i else mass, [i, (i + 1) % len(legs)]] for i in range(len(legs))]
    pairs = [tuple(rule.split("=")) for rule in rules.split(", ")]
    return FeynmanGraph.from_pysecdec(lines, [[p, i] for i, p in enumerate(legs)], pairs)


@pytest.mark.parametrize(
    "legs, rules, mass, expected",
    [
        ("p1 p2 p3", "p3=-p1-p2, p1*p1=0, p2*p2=0, p1*p2=s/2", 0, "-s*x2*x3"),
        ("p1 p2 -p12", "p1^2=0, p2^2=0, p1*p2=s/2, p12=p1+p2", 0, "-s*x2*x3"),
        ("p1 p2 p3", "p1^2=0, p2^2=0, p3^2=s, p4^2=0, p1*p4=1, s=-1", 0, "x2*x3"),
        ("p1 p2 q", "p1^2=0, p2^2=0, p1*p2=q**2/2, q**2=s", 0, "-s*x2*x3"),
        ("p1 p2 p3", "p1^2=s, p2^2=0, p3^2=0, p1*p2=s/2, p2*p3=s/2", 0, "-s*x1*x3"),
        ("q p p", "q*q=0, p*p=s, p*q=0", 0, "-s*x2*(x1 + x3)"),
        ("p1 p2", "p1*p1=s, p2*p2=s, p1*p2=s", 0, "-s*x1*x2"),
        ("p p", "b=1, p*p=0, m*m=t*a, a=b", "m", "t*x1*(x1 + x2)"),
        ("p p", "p*p=0, m**2=a", "2*m**2", "4*a^2*x1*(x1 + x2)"),
        ("p p", "p*p=s, s=-s", 0, "s*x1*x2"),
        (
            "p1 p2 p3 p4",
            "p1^2=0, p2^2=0, p3^2=0, p4^2=0, p1*p2=s, p3*p4=s, p2*p3=t, p1*p4=t, p1*p3=u, p2*p4=u",
            0,
            "-2*s*x2*x4 - 2*t*x1*x3",
        ),
        (
            "p1 p2 p3 p4",
            BOX + "p1*p2=(s-p1*p1-p2*p2)/2, p2*p3=t/2, p1*p3=(u-a)/2, u=a-s-t, m**2=msq",
            "m",
            "-a*x1*x4 - s*x2*x4 - t*x1*x3 + msq*x1*(x1 + x2 + x3 + x4)",
        ),
    ],
)
def test_rules(legs, rules, mass, expected):
    f = polygon(legs, rules, mass).symanzik_polynomials()[1]
    assert (SR(f) - parse(expected)).expand().is_trivial_zero()


@pytest.mark.parametrize(
    "legs, rules, cause",
    [
        ("p p", "p*p=a, a=b+1, b=a^2", "circle"),
        ("p p", "p*p=1/a, a=0", "division by zero"),
        ("p1 p2", "p1^2=s, p2^2=t", "contradict"),
        ("p1 p2 p3", "p3=-p1-p2, p1^2=0, p2^2=0, p1*p2=s, p3^2=s", "contradict"),
        ("p1 p2 p3 p4", BOX + "p1*p2=s, p2*p1=t", "contradict"),
        ("p1 p2 p3 p4", "p4=p1+p2+p3", "add up to"),
        ("p1 p2 p3", "p1^2=0, p2^2=0", "missing"),
    ],
)
def test_refusals(legs, rules, cause):
    with pytest.raises(MPLError, match=cause):
        polygon(legs, rules).symanzik_polynomials()
