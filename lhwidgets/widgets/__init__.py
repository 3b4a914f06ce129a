"""The widgets: ``import lhwidgets.widgets as w``.

Every widget has a `value`, and every input takes a plain value or another widget.
"""

from lhwidgets.charts.base.view import View
from lhwidgets.widgets.ageing.panels import DecimalAgeExplorer, DecimalAges, ReaderComparison
from lhwidgets.widgets.ageing.scene import ReadTheOtolith
from lhwidgets.widgets.assessment.files import ProjectFile, StockFiles
from lhwidgets.widgets.assessment.outlook import StockProjection
from lhwidgets.widgets.assessment.past import StockPast
from lhwidgets.widgets.assessment.sample import ReportSample
from lhwidgets.widgets.assessment.steps import (
    NextSeason,
    ProjectSaver,
    StockAdvice,
    StockData,
    StockGrowth,
    StockMortality,
    StockReport,
    StockReview,
    StockStatus,
    StockTwin,
)
from lhwidgets.widgets.base.editor import Control, Editor
from lhwidgets.widgets.base.exercise import Exercise
from lhwidgets.widgets.base.fields import Choice, Choices, Number, Toggle, Words
from lhwidgets.widgets.base.node import Derived
from lhwidgets.widgets.base.panel import Panel
from lhwidgets.widgets.base.scene import Scene
from lhwidgets.widgets.files.public import PublicData
from lhwidgets.widgets.files.uploads import (
    AgesUpload,
    FishUpload,
    HistoryUpload,
    LengthsUpload,
    ReadingsUpload,
    TagsUpload,
)
from lhwidgets.widgets.growth.fits import (
    CurveByHand,
    CurveComparison,
    FitChecks,
    GrowthFitter,
    T0Explorer,
)
from lhwidgets.widgets.growth.groups import GroupComparison, GroupEllipses
from lhwidgets.widgets.keys.editors import KeyDesignEditor, LifeHistoryEditor, LifeHistoryPicker
from lhwidgets.widgets.keys.key import KeyBuilder
from lhwidgets.widgets.keys.samples import (
    AgeingErrorExplorer,
    AgeStructureExplorer,
    KeyEstimateExplorer,
    KeySampleExplorer,
)
from lhwidgets.widgets.keys.scene import ShareTheAges
from lhwidgets.widgets.keys.study import KeyCosts, KeyDesignComparison, KeyFindings
from lhwidgets.widgets.lbspr.editors import LbsprFisheryEditor, LbsprStockEditor
from lhwidgets.widgets.lbspr.fit import LbsprFitter, SprRisk
from lhwidgets.widgets.lbspr.model import (
    GrowthTypesExplorer,
    ShapeExplorer,
    SprExplorer,
    YieldExplorer,
)
from lhwidgets.widgets.lbspr.scene import GrowThroughTheGear
from lhwidgets.widgets.lengths.panels import ElefanBootstrap, ElefanFitter, LengthCatchCurveExplorer
from lhwidgets.widgets.maturity.panels import MaturityFitter, WeightFitter
from lhwidgets.widgets.mortality.catch_curve import CatchCurveExplorer
from lhwidgets.widgets.mortality.natural import NaturalMortality
from lhwidgets.widgets.papers.hordyk2016 import LeeExplorer, ModelComparison, PalauExplorer
from lhwidgets.widgets.papers.omalley2021 import Jobfish, JobfishMortality
from lhwidgets.widgets.papers.schemmel2022 import DecisionTree, SamplingTables
from lhwidgets.widgets.papers.scherrer2021 import Opakapaka
from lhwidgets.widgets.population.editors import (
    FisheryEditor,
    FittedStockEditor,
    StockEditor,
    StockPicker,
)
from lhwidgets.widgets.population.panels import CatchExplorer, GrowthExplorer, MortalityExplorer
from lhwidgets.widgets.sampling.advice import DesignAdvice, DesignRanking
from lhwidgets.widgets.sampling.case_study import AgedAgainstMeasured, CaseStudy
from lhwidgets.widgets.sampling.change import ChangingStock
from lhwidgets.widgets.sampling.corrections import CorrectedFit, CorrectionStudy
from lhwidgets.widgets.sampling.editors import DesignEditor, Scenario
from lhwidgets.widgets.sampling.samples import SampleExplorer, SelectionExplorer
from lhwidgets.widgets.sampling.scene import PickTheFish
from lhwidgets.widgets.sampling.studies import DesignComparison, DesignScreen
from lhwidgets.widgets.status.fit import StockFitter
from lhwidgets.widgets.tagging.bayes import BayesComparison, BayesExplorer
from lhwidgets.widgets.tagging.checks import TagBootstrap, TagSensitivity, TagValidation
from lhwidgets.widgets.tagging.fits import FabensBias, IntegratedFitter, TagExplorer, TagFitter
from lhwidgets.widgets.tagging.groups import TagGroupComparison
from lhwidgets.widgets.tagging.modes import LengthModesExplorer
from lhwidgets.widgets.tagging.scene import TagAndRecapture

# Written out, since type checkers and editors take any name that is not listed here as private.
__all__ = [
    "AgeStructureExplorer",
    "AgedAgainstMeasured",
    "AgeingErrorExplorer",
    "AgesUpload",
    "BayesComparison",
    "BayesExplorer",
    "CaseStudy",
    "CatchCurveExplorer",
    "CatchExplorer",
    "ChangingStock",
    "Choice",
    "Choices",
    "Control",
    "CorrectedFit",
    "CorrectionStudy",
    "CurveByHand",
    "CurveComparison",
    "DecimalAgeExplorer",
    "DecimalAges",
    "DecisionTree",
    "Derived",
    "DesignAdvice",
    "DesignComparison",
    "DesignEditor",
    "DesignRanking",
    "DesignScreen",
    "Editor",
    "ElefanBootstrap",
    "ElefanFitter",
    "Exercise",
    "FabensBias",
    "FishUpload",
    "FisheryEditor",
    "FitChecks",
    "FittedStockEditor",
    "GroupComparison",
    "GroupEllipses",
    "GrowThroughTheGear",
    "GrowthExplorer",
    "GrowthFitter",
    "GrowthTypesExplorer",
    "HistoryUpload",
    "IntegratedFitter",
    "Jobfish",
    "JobfishMortality",
    "KeyBuilder",
    "KeyCosts",
    "KeyDesignComparison",
    "KeyDesignEditor",
    "KeyEstimateExplorer",
    "KeyFindings",
    "KeySampleExplorer",
    "LbsprFisheryEditor",
    "LbsprFitter",
    "LbsprStockEditor",
    "LeeExplorer",
    "LengthCatchCurveExplorer",
    "LengthModesExplorer",
    "LengthsUpload",
    "LifeHistoryEditor",
    "LifeHistoryPicker",
    "MaturityFitter",
    "ModelComparison",
    "MortalityExplorer",
    "NaturalMortality",
    "NextSeason",
    "Number",
    "Opakapaka",
    "PalauExplorer",
    "Panel",
    "PickTheFish",
    "ProjectFile",
    "ProjectSaver",
    "PublicData",
    "ReadTheOtolith",
    "ReaderComparison",
    "ReadingsUpload",
    "ReportSample",
    "SampleExplorer",
    "SamplingTables",
    "Scenario",
    "Scene",
    "SelectionExplorer",
    "ShapeExplorer",
    "ShareTheAges",
    "SprExplorer",
    "SprRisk",
    "StockAdvice",
    "StockData",
    "StockEditor",
    "StockFiles",
    "StockFitter",
    "StockGrowth",
    "StockMortality",
    "StockPast",
    "StockPicker",
    "StockProjection",
    "StockReport",
    "StockReview",
    "StockStatus",
    "StockTwin",
    "T0Explorer",
    "TagAndRecapture",
    "TagBootstrap",
    "TagExplorer",
    "TagFitter",
    "TagGroupComparison",
    "TagSensitivity",
    "TagValidation",
    "TagsUpload",
    "Toggle",
    "View",
    "WeightFitter",
    "Words",
    "YieldExplorer",
]
