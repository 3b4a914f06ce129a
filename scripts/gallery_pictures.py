"""Redraw the picture on each card of notebooks/index.ipynb."""

import base64
import io
import re
from dataclasses import replace
from pathlib import Path

import nbformat

import lhwidgets as lh
from lhwidgets import charts
from lhwidgets.charts.growth.groups import ellipses_chart
from lhwidgets.charts.keys.key import key_chart
from lhwidgets.charts.lbspr.fit import spr_draws_chart
from lhwidgets.charts.lbspr.model import lengths_chart
from lhwidgets.charts.sampling.studies import sample_chart
from lhwidgets.charts.tagging.fits import tag_fit_chart
from lhwidgets.papers import hordyk2016, omalley2021

GALLERY = Path(__file__).parents[1] / "notebooks" / "index.ipynb"


def sampling_design() -> charts.Chart:
    """A sample by FOS, and its biased curve."""
    catch = lh.simulate(lh.stocks["auricilla"], lh.Fishery(f=0.09, l50=10))
    design = lh.Design("FOS")
    return sample_chart(catch, design, lh.fit_growth(lh.draw_sample(catch, design)))


def age_length_keys() -> charts.Chart:
    """The key from one simulated sample."""
    return key_chart(lh.key_replicate(lh.life_histories["SSF"]).key)


def growth_and_mortality() -> charts.Chart:
    """Bootstrap ellipses of the simulated jobfish."""
    return ellipses_chart(
        lh.fit_groups(omalley2021.stand_in(), ["sex", "location"], omalley2021.T0)
    )


def growth_from_tags() -> charts.Chart:
    """Simulated tagged fish, each at its likeliest age."""
    return tag_fit_chart(lh.fit_tagging(lh.simulate_tags(150)))


def spawning_potential() -> charts.Chart:
    """The lengths of a fished stock, over those of an unfished one."""
    return lengths_chart(lh.simulate_lbspr(hordyk2016.STOCK, hordyk2016.FISHERY))


def your_stock() -> charts.Chart:
    """The draws of SPR in the worked example."""
    return spr_draws_chart(lh.assess(lh.example_project()).status.risk)


PICTURES = {
    "01_sampling_design.png": sampling_design,
    "02_age_length_keys.png": age_length_keys,
    "03_growth_and_mortality.png": growth_and_mortality,
    "04_growth_from_tags.png": growth_from_tags,
    "05_spawning_potential.png": spawning_potential,
    "06_your_stock.png": your_stock,
}


def main() -> None:
    """Attach each picture to the cell that names it."""
    notebook = nbformat.read(GALLERY, as_version=4)
    for cell in notebook.cells:
        for name in re.findall(r"attachment:([\w.]+)", cell.source):
            figure, picture = charts.draw(replace(PICTURES[name](), wide=False)), io.BytesIO()
            figure.set_size_inches(4.2, 2.9)
            figure.savefig(picture, format="png", dpi=130, metadata={"Software": None})
            cell.attachments = {name: {"image/png": base64.b64encode(picture.getvalue()).decode()}}
    nbformat.write(notebook, GALLERY)


if __name__ == "__main__":
    main()
