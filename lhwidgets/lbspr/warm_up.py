"""A small case that calls each kernel of this folder, so that it is compiled ahead of time."""

from lhwidgets.lbspr.fit import fit_lbspr
from lhwidgets.lbspr.inputs import LbsprFishery, LbsprStock
from lhwidgets.lbspr.simulation import simulate_lbspr


def warm_up() -> None:
    """Simulate lengths, and fit them."""
    catch = simulate_lbspr(LbsprStock(linf=100, mk=1.5, l50=50, l95=55), LbsprFishery(1, 50, 55))
    fit_lbspr(catch.sample(), linf=100, mk=1.5, l50=50, l95=55)
