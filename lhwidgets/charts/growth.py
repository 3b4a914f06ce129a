"""Charts of growth fits."""

import numpy as np

from lhwidgets.charts import theme
from lhwidgets.charts.description import Chart, Line, Points
from lhwidgets.charts.population import AGE, length_axis
from lhwidgets.growth.fit import GrowthFit


def fitted_curve(fit: GrowthFit, color: str, label: str = "Fitted curve") -> Line:
    """The fitted curve, from age 0 to the oldest fish."""
    ages = np.linspace(0, fit.aged["age"].max(), 150)
    return Line(ages, fit.predict(ages), color=color, width=2.6, label=label)


def growth_chart(fit: GrowthFit) -> Chart:
    """The fish and their fitted curve."""
    fish, about = fit.aged, fit.data.attrs
    layers = [
        Points(fish["age"], fish["length"], color=theme.GREY, opacity=0.45, label="Aged fish"),
        *([fitted_curve(fit, theme.BLUE)] if fit.identified else []),
    ]
    y, simulated = length_axis(about.get("unit", "")), about.get("simulated", False)
    return Chart("Length at age", AGE, y, layers, simulated=simulated, height=340, wide=True)
