"""The connection of the functions that one integration creates.

They are J0 = Reg_{x -> 0} J and K_sigma = Reg int_0^oo J dlog(x - sigma), and they obey

    dJ0      = (B + sum_{sigma != 0} A_sigma dlog sigma) J0
    dK_sigma = B K_sigma - dlog sigma J0 + sum_tau A_tau dlog(sigma - tau) (K_sigma - K_tau)
"""

from sage_mpl.algebra.letters import Exponents, Letter
from sage_mpl.algebra.sparse import Matrix, Vector, add_row, transpose
from sage_mpl.engine.fiber import Fiber
from sage_mpl.engine.system import Row


class GaussManin:
    """Numbers the coordinates of (K_0, K_1, ..., J0) and applies the connection block by block.

    The blocks are interleaved, which keeps the matrices upper triangular.
    """

    def __init__(self, fiber: Fiber) -> None:
        self.fiber = fiber
        self.limit_block = len(fiber.points)
        self.stride = self.limit_block + 1
        self._fixed = self._by_row(fiber.connection_at_infinity)
        self._residues = self._by_row({p.index: p.residue for p in fiber.points})

    def _by_row(self, matrices: dict) -> dict:
        stride = self.stride
        return {
            i: {key: {j * stride: a for j, a in row.items()} for key, row in rows.items()}
            for i, rows in transpose(matrices).items()
        }

    def place(self, vector: Vector, block: int) -> Vector:
        return {i * self.stride + block: value for i, value in vector.items()}

    def place_row(self, row: Row, block: int) -> Row:
        return [(scalar, self.place(vector, block)) for scalar, vector in row]

    def images(self, vector: Vector) -> dict[Letter, Vector]:
        points, limit = self.fiber.points, self.limit_block
        fixed: dict[int, dict[Letter, Vector]] = {}
        pairs: dict[tuple[int, int], Vector] = {}  # the coefficient of dlog(sigma - tau)
        positions: Matrix = {}  # the coefficient of dlog(sigma) J0
        for coordinate, value in vector.items():
            i, block = divmod(coordinate, self.stride)
            for letter, row in self._fixed.get(i, {}).items():
                add_row(fixed.setdefault(block, {}), letter, value, row)
            if 0 < block < limit:
                add_row(positions, block, -value, {i * self.stride: 1})
            for other, row in self._residues.get(i, {}).items():
                if block == limit:
                    if other:
                        add_row(positions, other, value, row)
                elif other < block:
                    add_row(pairs, (block, other), value, row)
                elif other > block:
                    add_row(pairs, (other, block), -value, row)

        result: dict[Letter, Vector] = {}

        def add(exponents: Exponents, image: Vector) -> None:
            for letter, power in exponents.items():
                add_row(result, letter, power, image)

        for block, rows in fixed.items():
            for letter, row in rows.items():
                add_row(result, letter, 1, {j + block: a for j, a in row.items()})
        for block, row in positions.items():
            add(points[block].position.exponents, {j + limit: a for j, a in row.items()})
        for (sigma, tau), row in pairs.items():
            image = {j + sigma: a for j, a in row.items()} | {j + tau: -a for j, a in row.items()}
            add(self.fiber.difference(points[sigma], points[tau]).exponents, image)
        return result
