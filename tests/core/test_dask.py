"""Everything that takes an executor, on a real cluster of worker processes."""

import inspect
from dataclasses import replace
from functools import cache

import psutil
import pytest
from distributed import Client, LocalCluster

import lhwidgets as lh

pytestmark = pytest.mark.slow
STOCK, DESIGN = lh.stocks["auricilla"], lh.Design("FOS", 100)


@cache
def catch():
    return lh.simulate(STOCK, lh.Fishery(0.2, 15), recruits=5000)


def tags():
    return lh.simulate_tags(40)


def ages():
    return lh.example_ages(STOCK, 150, strategy="FOS")


def project():
    return replace(lh.example_project(), draws=20, twin=lh.TwinChoices(samples=10))


def fit_groups(**on):
    fish = lh.example_ages(STOCK).assign(sex=["F", "M"] * 200)
    return lh.fit_groups(fish, "sex", replicates=50, **on)


def assess(**on):
    found = lh.assess(project(), **on)
    return found.estimates, found.trust.estimates, found.season.designs


JOBS = {
    "evaluate": lambda **on: (
        lh.evaluate(catch(), DESIGN, 50, correction="reweighted", **on).estimates
    ),
    "compare_designs": lambda **on: (
        lh.compare_designs(catch(), [DESIGN], 50, catches=2, **on).summary
    ),
    "evaluate_keys": lambda **on: lh.evaluate_keys(
        lh.life_histories["SSF"], lh.KeyDesign(300, 5), 20, **on
    ),
    "case_study": lambda **on: lh.case_study(
        lh.age_length_key(ages(), empty_bins="borrow"), 60, replicates=20, **on
    ),
    "GrowthFit.bootstrap": lambda **on: lh.fit_growth(ages()).bootstrap(50, **on).estimates,
    "fit_groups": fit_groups,
    "MaturityFit.bootstrap": lambda **on: (
        lh.fit_maturity(project().ages).bootstrap(20, **on).estimates
    ),
    "FabensFit.bootstrap": lambda **on: (
        lh.fit_tagging(tags(), "fabens").bootstrap(20, **on).estimates
    ),
    "TagFit.bootstrap": lambda **on: lh.fit_tagging(tags()).bootstrap(20, **on).estimates,
    "cross_validate": lambda **on: lh.cross_validate({"5": lh.fit_tagging(tags())}, 10, **on).rmse,
    "compare_tag_fits": lambda **on: lh.compare_tag_fits(2, **on),
    "tag_sensitivity": lambda **on: lh.tag_sensitivity(
        {"5": lh.fit_tagging(tags())}, replicates=10, **on
    ),
    "fit_tagging_bayes": lambda **on: lh.fit_tagging_bayes(tags(), 4, draws=100, chains=2, **on),
    "spr_uncertainty": lambda **on: (
        lh.spr_uncertainty(
            lh.fit_lbspr(catch().catch, 32.5, 0.3, 20, 24), replicates=20, **on
        ).estimates
    ),
    "assess": assess,
}


@pytest.fixture(scope="module")
def client():
    local = {
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "worker_dashboard_address": "127.0.0.1:0",
    }
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
        Client(cluster) as client,
    ):
        yield client


def exactly(result):
    """Every digit of a result's tables."""
    if isinstance(result, tuple):
        return [exactly(each) for each in result]
    return (result if hasattr(result, "to_csv") else result._describe()[1]).to_csv()


def test_every_function_that_takes_an_executor_is_tried():
    functions = {
        name: getattr(lh, name) for name in lh.__all__ if inspect.isfunction(getattr(lh, name))
    }
    taking = {
        name for name, each in functions.items() if "executor" in inspect.signature(each).parameters
    }
    assert taking - set(JOBS) == {"compare_tagging_bayes"}  # which is fit_tagging_bayes four times


@pytest.mark.parametrize("name", JOBS)
def test_a_cluster_gives_the_same_result_as_this_computer(client, name):
    def tasks_done():
        return sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values())

    before = tasks_done()
    assert exactly(JOBS[name](executor=client.get_executor())) == exactly(JOBS[name]())
    assert tasks_done() > before


def test_a_worker_that_is_killed_midway_costs_nothing_but_time(client):
    victim = psutil.Process(next(iter(client.cluster.workers.values())).pid)
    killed_at = []

    def kill_once(done):
        if done > 0.5 and not killed_at:  # the first half is the simulation
            victim.kill()
            killed_at.append(done)

    settings = {"replicates": 300_000, "correction": "reweighted"}  # enough for many tasks
    with lh.Progress(kill_once):
        study = lh.evaluate(catch(), DESIGN, executor=client.get_executor(), **settings)
    assert (killed_at[0] < 0.6, victim.is_running()) == (True, False)
    assert study.estimates.equals(lh.evaluate(catch(), DESIGN, **settings).estimates)
