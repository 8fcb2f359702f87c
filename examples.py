"""Three integrals from the literature, computed exactly."""

from sage_mpl import FeynmanGraph, exact_integral
from sage_mpl.all import QQ, SR

x1, x2, x3, x4, x5, x6, eps = SR.var("x1 x2 x3 x4 x5 x6 eps")

print("Beukers' integral for zeta(3), with N = 10:")
numerator = x2**21 * (x1 * (1 - x1) * (1 - x2) * x3 * (1 - x3)) ** 10
denominator = ((1 - x1 * x2) * (1 - x2 * x3)) ** 11
beukers = exact_integral(numerator / denominator, [(x3, 0, 1), (x2, 0, 1), (x1, 0, 1)])
print(f"  {beukers}\n  = {beukers.n(digits=30)}")

print("The two-loop triangle of Bogner's appendix A:")
U = x1 * x4 + (x1 + x4) * (x2 + x3)
F = x2 * x3 * (x1 + x4) + x1 * x4 * (x3 * (1 + x5) * (1 + x6) + x2 * x5 * x6)
integrand = U ** (3 * eps - 2) * F ** (-2 * eps)
triangle = exact_integral(integrand, [x1, x2, x3, x4], projective=True, eps=eps, order=1)
value = triangle[1](x5=QQ(1) / 3, x6=QQ(7) / 5)
print(f"  {triangle}\n  order eps at x5 = 1/3, x6 = 7/5: {value.n(digits=30)}")

print("The period of the five-loop zigzag:")
zigzag = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 5), (0, 2), (1, 3), (2, 4), (3, 5), (0, 5)]
print(f"  {FeynmanGraph(zigzag).period()}")
