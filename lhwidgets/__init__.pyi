# The public names. Each is imported when it is first used.

from .ageing.agreement import ReaderAgreement, compare_readers
from .ageing.decimal_ages import age_from_days, decimal_age, with_decimal_ages
from .ageing.error import ageing_error_matrix
from .ageing.readings import example_readings
from .assessment.chain import Assessment, assess
from .assessment.choices import (
    AdviceChoices,
    GrowthChoices,
    MortalityChoices,
    SeasonChoices,
    StatusChoices,
    TwinChoices,
)
from .assessment.example import example_project
from .assessment.project import Project
from .assessment.report.documents import report_html, report_workbook
from .assessment.report.script import project_script
from .assessment.saved import load_project, save_project
from .core.bootstrap import Bootstrap
from .core.diagnostics import Diagnostic
from .core.errors import CancelledError, DataWarning, InputError
from .core.progress import Progress
from .core.progress_bar import ProgressBar
from .core.version import __version__
from .data.public.downloads import data_folder, download, is_downloaded, load_public
from .data.public.registry import public_sets
from .data.readers.ages import read_ages
from .data.readers.fish import read_fish
from .data.readers.lengths import read_lengths
from .data.readers.readings import read_readings
from .data.readers.tags import read_tags
from .data.receipt import receipt
from .growth.covariates import CovariateFit, GroupModels, compare_groups
from .growth.curve_choice import CurveRanking, compare_curves, profile_t0
from .growth.curves import gompertz, logistic, ricker, schnute, somers, von_bertalanffy
from .growth.fit import GrowthFit, fit_growth
from .growth.groups import GroupFits, fit_groups
from .growth.seasonal import example_seasonal_ages
from .growth.weight import WeightFit, fit_weight
from .keys.design import KeyDesign, key_designs
from .keys.key import AgeLengthKey, age_length_key
from .keys.replicate import KeyReplicate, key_replicate
from .keys.study import KeyStudy, evaluate_keys
from .lbspr.fit import LbsprFit, fit_lbspr
from .lbspr.inputs import LbsprFishery, LbsprStock
from .lbspr.lee import apparent_growth, back_calculate, cross_fit, equal_fitness
from .lbspr.simulation import LbsprSimulation, simulate_lbspr
from .lbspr.uncertainty import SprUncertainty, spr_uncertainty
from .lengths.catch_curve import LengthCatchCurve, length_catch_curve
from .lengths.elefan import ElefanFit, fit_elefan
from .lengths.example import example_lengths
from .maturity.example import example_fish
from .maturity.fit import MaturityFit, fit_maturity
from .mortality.catch_curve import CatchCurve, CatchCurves, catch_curve, compare_catch_curves
from .mortality.m_formulas import m_estimators, m_from_max_age
from .mortality.natural import MortalityEstimates, estimate_m
from .population.age_structured import AgeStructure, LifeHistory, life_histories, simulate_ages
from .population.fishery import Fishery
from .population.from_fit import FittedStock, stock_from_fit
from .population.gear import Gear
from .population.past import Past
from .population.schedules import length_at_age, life_table
from .population.simulation import Simulation, representativeness, simulate, simulate_growth
from .population.stock import Stanza, Stock, stocks
from .sampling.aged_lengths import LengthComparison, aged_against_measured
from .sampling.case_study import CaseStudyResult, case_study
from .sampling.design import Design
from .sampling.examples import example_ages
from .sampling.ranking import rank_designs
from .sampling.samples import Selection, describe_selection, draw_sample
from .sampling.screens import screen_bin_width, screen_sample_size, usual_designs
from .sampling.study import Comparison, Study, compare_designs, evaluate
from .status.advice import Advice
from .status.break_even import SprByM
from .status.fit import fit_stock
from .status.result import StockFit
from .status.verdict import Verdict
from .tagging.bayes.compare import BayesModels, compare_tagging_bayes
from .tagging.bayes.fit import BayesFit, fit_tagging_bayes
from .tagging.bayes.priors import Priors
from .tagging.fabens import FabensFit
from .tagging.fabens_bias import compare_tag_fits
from .tagging.fit import TagFit, fit_integrated, fit_tagging
from .tagging.groups import TagGroups, compare_tag_groups
from .tagging.modes import LengthModes, length_modes
from .tagging.sensitivity import Sensitivity, tag_sensitivity
from .tagging.simulate import simulate_tags
from .tagging.validation import CrossValidation, cross_validate

__all__ = [
    "Advice",
    "AdviceChoices",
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
    "Diagnostic",
    "ElefanFit",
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
    "LengthCatchCurve",
    "LengthComparison",
    "LengthModes",
    "LifeHistory",
    "MaturityFit",
    "MortalityChoices",
    "MortalityEstimates",
    "Past",
    "Priors",
    "Progress",
    "ProgressBar",
    "Project",
    "ReaderAgreement",
    "SeasonChoices",
    "Selection",
    "Sensitivity",
    "Simulation",
    "SprByM",
    "SprUncertainty",
    "Stanza",
    "StatusChoices",
    "Stock",
    "StockFit",
    "Study",
    "TagFit",
    "TagGroups",
    "TwinChoices",
    "Verdict",
    "WeightFit",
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
    "compare_tag_groups",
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
    "example_fish",
    "example_lengths",
    "example_project",
    "example_readings",
    "example_seasonal_ages",
    "fit_elefan",
    "fit_groups",
    "fit_growth",
    "fit_integrated",
    "fit_lbspr",
    "fit_maturity",
    "fit_stock",
    "fit_tagging",
    "fit_tagging_bayes",
    "fit_weight",
    "gompertz",
    "is_downloaded",
    "key_designs",
    "key_replicate",
    "length_at_age",
    "length_catch_curve",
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
    "read_fish",
    "read_lengths",
    "read_readings",
    "read_tags",
    "receipt",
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
    "somers",
    "spr_uncertainty",
    "stock_from_fit",
    "stocks",
    "tag_sensitivity",
    "usual_designs",
    "von_bertalanffy",
    "with_decimal_ages",
]
