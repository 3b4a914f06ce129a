"""The model's own SPR for a stock that is written down, and fits to simulated stocks."""

import numpy as np

import lhwidgets as lh
from lhwidgets.status.dynamics.cells import cells_of, selected
from lhwidgets.status.dynamics.years import per_recruit
from lhwidgets.status.joint.grids import age_classes
from tests.status.histories import simulate
from tests.status.stocks import STOCKS, fished_to

MEDIUM = fished_to(STOCKS["medium"], 0.3)


def spr_of(life, f, gear, maturity, exponent=0.0, legal=1e-6, discards=0.0):
    def limb(half, most):
        return half, (most - half) / np.log(19)

    steps = age_classes(0, (life[1], life[1]), life[4], True, 0).steps
    ogives, exponents = np.array([[*limb(*maturity), -np.inf, 1]]), np.array([exponent, 3.0, 3])
    cells = cells_of(np.array([[life]], float), ogives, exponents, steps)
    limbs = np.array([[[*limb(*gear), np.inf, 1], [legal, 0.02 * legal, np.inf, 1]]])
    caught, kept = selected(cells, limbs)[0]
    killed = (caught * (kept + discards * (1 - kept)))[None, None]
    unfished, fished = per_recruit(cells, killed, killed, np.array([[[0], [f]]]), steps)[0, :, 0]
    return fished / unfished


def made(past="doubled", truth=MEDIUM, seed=1, **sampling):
    return simulate(truth, past, np.random.default_rng(seed), **sampling)


def fitted(data, truth=MEDIUM, **options):
    """With M, maturity and steepness known, unless the options say otherwise."""
    known = {"m": truth.m, "m_error": 0, "l50": truth.l50, "l95": truth.l95, "maturity_error": 0}
    known |= {
        "mortality_exponent": 0,
        "steepness": 0.75,
        "ages": data.ages,
        "lengths": data.lengths,
    }
    return lh.fit_stock(**known | options)
