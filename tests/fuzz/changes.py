"""Changes of variables, which carry an integral over a cube to every kind of range."""

from dataclasses import replace

from fuzz.calls import bracketed

BOUND = {"b": "5/7"}


def changed(integral, x, old, jacobian, lower, upper):
    """Put ``old`` for ``x``, which then runs from ``lower`` to ``upper``."""
    moved = integral.substituted({x: old}).times(jacobian)
    ranges = tuple((x, lower, upper) if entry[0] == x else entry for entry in moved.ranges)
    return replace(moved, ranges=ranges)


def _from(x, a):
    return x if a == "0" else f"({x} - {bracketed(a)})"


def to_interval(integral, x, a, b):
    length = bracketed(_from(b, a))
    return changed(integral, x, f"{_from(x, a)}/{length}", f"1/{length}", a, b)


def to_half_line(integral, x, a="0", scale="1"):
    denominator = f"({_from(x, a)} + {scale})"
    return changed(integral, x, f"{_from(x, a)}/{denominator}", f"{scale}/{denominator}^2", a, "oo")


def to_left_half_line(integral, x, b):
    denominator = f"(1 - {_from(x, b)})"
    return changed(integral, x, f"1/{denominator}", f"1/{denominator}^2", "-oo", b)


def reversed_range(integral, x):
    ranges = tuple((y, b, a) if y == x else (y, a, b) for y, a, b in integral.ranges)
    return replace(integral.times("-1"), ranges=ranges)


def moebius(integral, x, c):
    denominator = f"({c} + {1 - c}*{x})".replace("+ -", "- ")
    return changed(integral, x, f"{x}/{denominator}", f"{c}/{denominator}^2", "0", "1")


def change_one(rng, integral, x, outer=()):
    """Change a variable that runs over (0, 1). Its new bounds may depend on the ``outer`` ones."""
    if outer and rng.random() < 0.5:
        y = rng.choice(outer)
        if rng.random() < 0.3:
            return to_half_line(integral, x, *rng.choice([(y, "1"), ("0", y), (y, y)]))
        ends = rng.choice([("0", y), ("0", y), (y, "1"), ("0", f"1 - {y}"), (y, f"1 + {y}")])
        return to_interval(integral, x, *ends)
    with_bound = replace(integral, at=integral.at | BOUND)
    ends = rng.sample(["-2", "-1", "0", "1/2", "1", "3"], 2)
    return rng.choice(
        [
            integral,
            changed(integral, x, f"1 - {x}", "1", "0", "1"),
            changed(integral, x, f"1/{x}", f"1/{x}^2", "1", "oo"),
            moebius(integral, x, rng.choice([2, 3])),
            reversed_range(integral, x),
            to_interval(integral, x, *ends),
            to_interval(with_bound, x, *rng.choice([("0", "b"), ("b", "1 + b"), ("-b", "b")])),
            to_half_line(integral, x),
            to_half_line(integral, x, ends[0], rng.choice("12")),
            to_half_line(with_bound, x, *rng.choice([("b", "1"), ("0", "b")])),
            reversed_range(to_half_line(integral, x), x),
            to_left_half_line(integral, x, ends[0]),
        ]
    )


def projective(integral):
    """Return the same integral over a projective space, with one more variable w."""
    names = [x for x, _, _ in integral.ranges]
    for x in names:
        integral = changed(integral, x, f"{x}/({x} + w)", f"w/({x} + w)^2", "0", "oo")
    ranges = (*integral.ranges, ("w", "0", "oo"))
    return replace(integral.times("1/w"), ranges=ranges, options=", projective=True")


def disguised(rng, integral, dependent=True):
    """Return an integral over a cube in other variables."""
    if rng.random() < 0.1:
        return projective(integral)
    names = [x for x, _, _ in integral.ranges]
    for i, x in enumerate(names):
        if rng.random() < 1.5 / len(names):
            integral = change_one(rng, integral, x, names[i + 1 :] if dependent else ())
    return integral


def blown_down(rng, integral):
    """
    Read x as the angle x/(x + y), and y as the radius x + y, so that their divergences overlap.

    The new range is a triangle or a quadrant.
    """
    if rng.random() < 0.5:
        integral, ranges = to_half_line(integral, "y"), (("x", "0", "oo"), ("y", "0", "oo"))
    else:
        ranges = (("x", "0", "1 - y"), ("y", "0", "1"))
    moved = integral.substituted({"x": "x/(x + y)", "y": "x + y"}).times("1/(x + y)")
    return replace(moved, ranges=(*ranges, *integral.ranges[2:]))
