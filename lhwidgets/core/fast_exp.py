"""An exponential for inner loops."""

from lhwidgets.core.jit import kernel

#: No exponent goes below this, which keeps slow subnormal numbers out of sums.
FLOOR = -600.0


@kernel
def fast_exp(x: float) -> float:
    """exp(x) for x ≤ 0, to 1e-9 of itself above −50. Unlike `math.exp`, it vectorises."""
    y = (x if x > FLOOR else FLOOR) / 1024
    y = 1 + y * (1 + y * (1 / 2 + y * (1 / 6 + y * (1 / 24 + y * (1 / 120 + y / 720)))))
    for _ in range(10):
        y *= y
    return y
