"""Fish life history: simulators, growth fits and sampling studies.

This namespace imports no widget library. The widgets are in `lhwidgets.widgets`.
"""

from lhwidgets.ageing.agreement import ReaderAgreement, compare_readers
from lhwidgets.ageing.decimal_ages import age_from_days, decimal_age, with_decimal_ages
from lhwidgets.ageing.error import ageing_error_matrix
from lhwidgets.ageing.key import AgeLengthKey, age_length_key
from lhwidgets.ageing.readings import example_readings, read_readings
from lhwidgets.assessment.chain import Assessment, assess
from lhwidgets.assessment.choices import (
    GrowthChoices,
    MortalityChoices,
    SeasonChoices,
    StatusChoices,
    TwinChoices,
)
from lhwidgets.assessment.example import example_project
from lhwidgets.assessment.project import Project
from lhwidgets.assessment.report import report_html, report_workbook
from lhwidgets.assessment.saved import load_project, save_project
from lhwidgets.assessment.script import project_script
from lhwidgets.core.bootstrap import Bootstrap
from lhwidgets.core.errors import CancelledError, DataWarning, InputError
from lhwidgets.core.progress import Progress
from lhwidgets.core.version import __version__ as __version__
from lhwidgets.data.ages import read_ages
from lhwidgets.data.lengths import read_lengths
from lhwidgets.data.public import data_folder, download, is_downloaded, load_public, public_sets
from lhwidgets.data.tags import read_tags
from lhwidgets.growth.covariates import CovariateFit, GroupModels, compare_groups
from lhwidgets.growth.curve_choice import CurveRanking, compare_curves, profile_t0
from lhwidgets.growth.curves import gompertz, logistic, ricker, schnute, von_bertalanffy
from lhwidgets.growth.fit import GrowthFit, fit_growth
from lhwidgets.growth.groups import GroupFits, fit_groups
from lhwidgets.lbspr.fit import LbsprFit, fit_lbspr
from lhwidgets.lbspr.inputs import Gear, LbsprFishery, LbsprStock
from lhwidgets.lbspr.lee import apparent_growth, back_calculate, cross_fit, equal_fitness
from lhwidgets.lbspr.maturity import MaturityFit, fit_maturity
from lhwidgets.lbspr.simulation import LbsprSimulation, simulate_lbspr
from lhwidgets.lbspr.uncertainty import SprUncertainty, spr_uncertainty
from lhwidgets.mortality.catch_curve import (
    CatchCurve,
    CatchCurves,
    catch_curve,
    compare_catch_curves,
)
from lhwidgets.mortality.natural import MortalityEstimates, estimate_m, m_estimators, m_from_max_age
from lhwidgets.population.age_structured import (
    AgeStructure,
    LifeHistory,
    life_histories,
    simulate_ages,
)
from lhwidgets.population.fishery import Fishery
from lhwidgets.population.from_fit import FittedStock, stock_from_fit
from lhwidgets.population.schedules import length_at_age, life_table
from lhwidgets.population.simulation import (
    Simulation,
    representativeness,
    simulate,
    simulate_growth,
)
from lhwidgets.population.stock import Stanza, Stock, stocks
from lhwidgets.sampling.aged_lengths import LengthComparison, aged_against_measured
from lhwidgets.sampling.case_study import CaseStudyResult, case_study
from lhwidgets.sampling.design import Design
from lhwidgets.sampling.examples import example_ages
from lhwidgets.sampling.key_design import KeyDesign, key_designs
from lhwidgets.sampling.key_replicate import KeyReplicate, key_replicate
from lhwidgets.sampling.key_study import KeyStudy, evaluate_keys
from lhwidgets.sampling.ranking import rank_designs
from lhwidgets.sampling.samples import Selection, describe_selection, draw_sample
from lhwidgets.sampling.screens import screen_bin_width, screen_sample_size, usual_designs
from lhwidgets.sampling.study import Comparison, Study, compare_designs, evaluate
from lhwidgets.tagging.bayes.compare import BayesModels, compare_tagging_bayes
from lhwidgets.tagging.bayes.fit import BayesFit, fit_tagging_bayes
from lhwidgets.tagging.bayes.priors import Priors
from lhwidgets.tagging.fabens import FabensFit
from lhwidgets.tagging.fabens_bias import compare_tag_fits
from lhwidgets.tagging.fit import TagFit, fit_integrated, fit_tagging
from lhwidgets.tagging.modes import LengthModes, length_modes
from lhwidgets.tagging.sensitivity import Sensitivity, tag_sensitivity
from lhwidgets.tagging.simulate import simulate_tags
from lhwidgets.tagging.validation import CrossValidation, cross_validate

__all__ = [
    "AgeLengthKey",
    "AgeStructure",
    "Assessment",
    "BayesFit",
    "BayesModels",
    "Bootstrap",
    "CancelledError",
    "CaseStudyResult",
    "CatchCurve",
    "CatchCurves",
    "Comparison",
    "CovariateFit",
    "CrossValidation",
    "CurveRanking",
    "DataWarning",
    "Design",
    "FabensFit",
    "Fishery",
    "FittedStock",
    "Gear",
    "GroupFits",
    "GroupModels",
    "GrowthChoices",
    "GrowthFit",
    "InputError",
    "KeyDesign",
    "KeyReplicate",
    "KeyStudy",
    "LbsprFishery",
    "LbsprFit",
    "LbsprSimulation",
    "LbsprStock",
    "LengthComparison",
    "LengthModes",
    "LifeHistory",
    "MaturityFit",
    "MortalityChoices",
    "MortalityEstimates",
    "Priors",
    "Progress",
    "Project",
    "ReaderAgreement",
    "SeasonChoices",
    "Selection",
    "Sensitivity",
    "Simulation",
    "SprUncertainty",
    "Stanza",
    "StatusChoices",
    "Stock",
    "Study",
    "TagFit",
    "TwinChoices",
    "__version__",
    "age_from_days",
    "age_length_key",
    "aged_against_measured",
    "ageing_error_matrix",
    "apparent_growth",
    "assess",
    "back_calculate",
    "case_study",
    "catch_curve",
    "compare_catch_curves",
    "compare_curves",
    "compare_designs",
    "compare_groups",
    "compare_readers",
    "compare_tag_fits",
    "compare_tagging_bayes",
    "cross_fit",
    "cross_validate",
    "data_folder",
    "decimal_age",
    "describe_selection",
    "download",
    "draw_sample",
    "equal_fitness",
    "estimate_m",
    "evaluate",
    "evaluate_keys",
    "example_ages",
    "example_project",
    "example_readings",
    "fit_groups",
    "fit_growth",
    "fit_integrated",
    "fit_lbspr",
    "fit_maturity",
    "fit_tagging",
    "fit_tagging_bayes",
    "gompertz",
    "is_downloaded",
    "key_designs",
    "key_replicate",
    "length_at_age",
    "length_modes",
    "life_histories",
    "life_table",
    "load_project",
    "load_public",
    "logistic",
    "m_estimators",
    "m_from_max_age",
    "profile_t0",
    "project_script",
    "public_sets",
    "rank_designs",
    "read_ages",
    "read_lengths",
    "read_readings",
    "read_tags",
    "report_html",
    "report_workbook",
    "representativeness",
    "ricker",
    "save_project",
    "schnute",
    "screen_bin_width",
    "screen_sample_size",
    "simulate",
    "simulate_ages",
    "simulate_growth",
    "simulate_lbspr",
    "simulate_tags",
    "spr_uncertainty",
    "stock_from_fit",
    "stocks",
    "tag_sensitivity",
    "usual_designs",
    "von_bertalanffy",
    "with_decimal_ages",
]
