import re
from dataclasses import replace
from html.parser import HTMLParser

import numpy as np
import pytest

import dap_planner
from dap_planner import Progress
from dap_planner.assessment import parts
from dap_planner.report.comparison_page import comparison_page
from dap_planner.report.conclusions import conclusions
from dap_planner.report.markup import RunNotes
from dap_planner.report.names import Names
from dap_planner.report.plan_page import plan_page
from dap_planner.report.read_rates import calibration
from dap_planner.report.summary import summary
from dap_planner.report.type_rates import log_types
from support.oracles import scatter
from support.surveys import calibrate, made_up

HOSTILE = '<script>alert("{x}")</script>'
NO_NOTES = RunNotes()


class Page(HTMLParser):
    def __init__(self, plan, name="M", notes=NO_NOTES):
        super().__init__()
        self.tags, self.attributes, self.text = [], set(), ""
        ids = [[f"{name}{n}" for n in range(len(s))] for s in (plan.study.meters, plan.study.poles)]
        self.source = plan_page(plan, plan.service(), Names(*ids), notes, Progress())
        self.feed(self.source)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes |= {name for name, _ in attributes}

    def handle_data(self, data):
        self.text += f"{data}|"


def test_it_names_the_worst_failure_and_the_unreachable_meter():
    plan = dap_planner.plan([[0, 5], [0, 6], [100, 5], [400, 0]], [[0, 0], [100, 0]], crs=None)
    page = Page(plan)
    assert "proven optimal" in page.text
    assert "Primary meters|M0|2|2|M1|1|1|" in page.text
    assert "Too far from any pole|1|1|300 m from M1|M3|" in page.text
    assert page.tags.count("svg") == 4


def test_the_head_says_if_the_rates_rest_on_an_uncalibrated_model(radio):
    for given, count in ((radio, 0), ({"crs": None, "technology": "wi-sun 868"}, 1)):
        plan = dap_planner.plan([[0, 5]], [[0, 0]], **given)
        head = Page(plan).text.partition("The plan in figures")[0]
        assert ("The radio is not calibrated" in head) == bool(count)
        in_the_log = " ".join(summary(plan, Progress()))
        assert ("estimates from an uncalibrated model" in in_the_log) == bool(count)
        assert ("is not calibrated" in comparison_page([plan], [], NO_NOTES)) == bool(count)


def test_it_has_no_chart_of_one_bar():
    alike = dap_planner.plan([[0, 5], [100, 5]], [[0, 0], [100, 0]], crs=None)
    assert "<rect" not in Page(alike).source and "Density" not in Page(alike).text


def test_it_says_if_one_failure_breaks_the_promise_though_nobody_is_cut_off(radio):
    meters, daps = scatter(0, 40, 0, 40)[0], [[20, 20], [115, 20]]
    plan = dap_planner.evaluate(meters, daps, **radio, read_rate=95)
    text = Page(plan).text
    assert plan.service().sole_meters_per_dap.tolist() == [0, 0]
    assert re.search(r"DAP on pole M0\|6\d\.\d\d%\|[\d.]+%\|40\|is broken\|", text)
    assert re.search(r"DAP on pole M1\|99\.\d\d%\|[\d.]+%\|0\|holds\|", text)
    assert "depends on a single" not in text


def test_it_says_so_if_not_every_failure_was_tried(radio, monkeypatch):
    monkeypatch.setattr(parts, "_RATED_PAIRS", 0)
    text = Page(dap_planner.evaluate(*scatter(0, 60, 9, 400), **radio, capacity=8)).text
    assert "which is the worst of those tried" in text
    assert "Of the 9 devices, only the 4 that matter most were tried." in text


def test_it_opens_with_what_a_manager_asks_and_ends_with_what_an_engineer_does():
    meters = [[0, 5], [0, 6], [100, 5], [4000, 0]]
    plan = dap_planner.plan(meters, [[0, 0], [1000, 0]], crs=None, costs=[70, 9], technology=3)
    text = Page(plan, notes=RunNotes("Eastside", "2031-02-03", ["Mind the hill."])).text
    in_order = (
        "Eastside · 2031-02-03",
        "50.0%| of the customers have a safe route",
        "The goal is not met in full (meters with no pole in reach: 2).",
        "Build 1 DAP, at a cost of 70. This is proven optimal",
        "If the DAP on pole M0 fails",
        "The radio is not calibrated",
        "Warnings to read before you sign: 1",
        "data aggregation point",
        "Bill of materials",
        "Mind the hill.",
        "Meters with a safe route: 2 of 4.",
        "Wi-SUN 868",
        "92 m",
        "How sure the read rate is",
        "The chosen poles|Pole|",
        "For engineers",
        "Settings",
    )
    places = [text.index(words) for words in in_order]
    assert places == sorted(places)
    assert "gap" not in text.lower().partition("eastside")[2]


def test_a_comparison_draws_a_conclusion():
    meters, poles = [[10, 0], [20, 0], [30, 0]], [[0, 0], [5, 0], [20, 1], [40, 0]]
    plans = [
        dap_planner.plan(meters, poles, crs=None, range_m=10.01, max_hops=hops, redundancy=backups)
        for hops, backups in ((1, 1), (3, 1), (3, 2))
    ]
    best, first, backup = conclusions(plans)
    assert "hops = 3" in best and "1 DAP, with a safe route for 100.0%" in best
    assert "hops = 1" in first and "3 DAPs" in first
    assert "costs 100% more" in backup


def test_it_names_the_relay_whose_loss_cuts_others_off_and_not_one_that_has_a_twin():
    meters = [[10, 0], [20, 3], [20, -3], [30, 0]]
    page = Page(dap_planner.evaluate(meters, [[0, 0]], crs=None, range_m=11, max_hops=3))
    assert "Meters routed through it|M0|3|3|The chosen poles" in page.text


def test_it_tells_the_redundancy_asked_for_from_all_that_the_poles_allow():
    meters, poles, warnings = [[0, 5], [100, 5], [100, 6]], [[0, 0], [5, 0], [100, 0]], []
    asked = {"redundancy": 2, "target_coverage": 100, "progress": Progress(warn=warnings.append)}
    text = Page(dap_planner.plan(meters, poles, crs=None, **asked)).text
    assert "asked for: 1 of 3 (33.3%). Another 2 have fewer DAPs, but all that the poles" in text
    assert "Only 33.33% of the customers have the redundancy asked for" in warnings[0]


def test_a_share_is_never_rounded_up_to_all():
    plan = dap_planner.plan([[0, 5], [90, 5]], [[0, 0]], crs=None, weights=[99_999, 1])
    assert "99,999 of 100,000 (99.9%)" in Page(plan).text


def test_a_proven_plan_was_not_cut_short():
    plan = dap_planner.plan(*scatter(0), crs=None)
    proven = replace(plan, proof=replace(plan.proof, timed_out=True))
    unproven = replace(plan, proof=replace(proven.proof, cost_bound=1))
    for variant, says_cut in ((proven, False), (unproven, True)):
        text = Page(variant).text
        assert variant.timed_out == ("short" in text) == ("proven" not in text.lower()) == says_cut
        assert "this plan again" not in text


def test_a_bound_that_says_only_that_a_dap_is_needed_is_left_out(radio):
    town = scatter(8, 100, 30, 700)
    for hops, has_bound in ((1, True), (2, False)):
        text = Page(dap_planner.plan(*town, **radio, read_rate=85, max_hops=hops)).text
        assert ("none costs less than" in text) == has_bound
        assert "cheapest plan found" in text


def test_users_text_stays_text_and_nothing_is_loaded():
    plan = dap_planner.plan(*scatter(0), crs=None, max_hops=2, groups=[HOSTILE] * 60)
    page = Page(plan, HOSTILE, RunNotes(HOSTILE, "", [HOSTILE], [("Meters", "METERS", HOSTILE)]))
    assert page.text.count(HOSTILE) > 10
    assert "script" not in page.tags
    assert not page.attributes & {"src", "href"}


def test_it_stays_small_for_a_large_town():
    meters = np.random.default_rng(0).uniform(0, 20_000, (100_000, 2))
    plan = dap_planner.evaluate(meters, meters[::2] + 1, crs=None, redundancy=2)
    assert len(Page(plan).source) < 1_000_000


def test_each_type_has_its_own_read_rate_and_a_poor_one_is_named():
    meters, names = [[50, 0], [0, 50], [0, -50], [150, 0]], [None, HOSTILE, "", HOSTILE]
    types = [dap_planner.MeterType(HOSTILE, 25, 3)]
    given = {"technology": 3, "meter_type": names, "meter_types": types, "weights": [9, 1, 9, 3]}
    plan = dap_planner.evaluate(meters, [[0, 0]], crs=None, max_hops=1, **given)
    deep = f"{np.average(plan.read_chance[[1, 3]], weights=[1, 3]):.2%}"
    page, lines, warnings = Page(plan), [], []
    safe = f"{(plan.redundancy[[1, 3]] > 0) @ [1, 3] / 4:.1%}"
    assert f"|{HOSTILE}|2|4|{safe}|{deep}|" in page.text
    assert "|Usual meter|2|18|100.0%|" in page.text
    assert "script" not in page.tags
    log_types(plan, Progress(info=lines.append, warn=warnings.append), with_read_rate=True)
    assert len(lines) == 2 and deep in lines[1]
    assert len(warnings) == 1 and f"Only {deep}" in warnings[0] and warnings[0] in page.text
    log_types(plan, Progress(warn=warnings.append), with_read_rate=False)
    assert f"Only {safe}" in warnings[1] and "safe route" in warnings[1]


def chain(redundancy=1):
    """A DAP, an existing repeater and two new ones along a road, with 1, 2, 3 and 4 meters."""
    poles = np.array([[0, 0], [100, 0], [200, 0], [300, 0]])
    meters = poles.repeat([1, 2, 3, 4], axis=0) + np.array([0, 5])
    given = {"crs": None, "range_m": 10, "repeater_range_m": 110, "max_hops": 4}
    given.update(allowed=[1, 0, 0, 0], existing_repeaters=[[100, 0]], redundancy=redundancy)
    return dap_planner.plan(meters, poles, repeater_cost=0.25, **given)


def test_repeaters_appear_wherever_daps_do():
    page = Page(plan := chain())
    for words in (
        "DAP|1|1|1|Repeater|2|0.25|0.5|Total|3|1.50|",
        "Between two poles it is 110 m",
        "A repeater passes",
        "Existing repeater|",
        "New repeater|",
        "Link between poles",
        "Repeater on pole|Meters that lose their safe route|",
        "Meters routed through it|M1|9|9|M2|7|7|M3|4|4|",
        "|M0|1|DAP|1|3|10|",
        "|M2|2|Repeater|0.25|3|7|",
        "|M3|3|Repeater|0.25|4|4|",
        "Total cost|Customers with a safe route|1|1|1.25|60.0%|1|2|1.50|100.0%|",
    ):
        assert words in page.text
    assert summary(plan, Progress())[0] == (
        "New DAPs: 1, and new repeaters: 2, at a total cost of 1.50. Existing repeaters: 1."
    )
    [path] = re.findall(r'd="(M\d+ \d+L[^"z]*)"', page.source)
    between = np.array(re.findall(r"M(\d+) \d+L(\d+) ", path), int)
    assert np.ptp(between, axis=1) == pytest.approx([np.ptp(between) / 3] * 3, abs=1)


def test_a_comparison_counts_repeaters_only_where_there_are_any():
    plans, plain = [chain(), chain(2)], dap_planner.plan([[0, 5]], [[0, 0]], crs=None)
    page = comparison_page(plans, [], NO_NOTES)
    assert (
        "1 DAP and 2 repeaters, with a safe route for 100.0% of the customers, at a cost of 1.50"
        in page
    )
    assert "<th>New repeaters</th>" in page
    assert "epeater" not in comparison_page([plain], [], NO_NOTES) + Page(plain).source


def test_it_says_whether_links_between_poles_were_calibrated():
    direct = calibrate(*made_up())
    both = calibrate(*made_up(400), link_kind="pole", radio_profile=direct)
    given = {"crs": None, "existing_repeaters": [[90, 0]], "max_hops": 2}
    before, after = (
        calibration(
            dap_planner.evaluate([[99, 9]], [[0, 0]], radio_profile=profile, **given).study
        )[0]
        for profile in (direct, both)
    )
    assert "from 600 field" in before and "between poles were not surveyed" in before
    assert "from 1,000 field" in after and "between poles were not surveyed" not in after
