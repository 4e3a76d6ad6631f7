"""The report's first page answers the question that was asked, in words that a manager knows."""

import html
import re

import numpy as np
import pytest

import dap_planner
from dap_planner import Progress
from dap_planner.report.comparison_page import comparison_page
from dap_planner.report.markup import RunNotes
from dap_planner.report.names import Names
from dap_planner.report.plan_page import plan_page
from dap_planner.report.verdict import verdict
from dap_planner.settings.table import SETTINGS
from support.oracles import scatter

METERS, POLES = [[0, 5], [0, 6], [0, 7], [300, 5]], [[0, 0], [300, 0]]
NAMES = Names(list("abcd"), ["North", "South"], has_degrees=False)


def planned(meters=METERS, **settings):
    return dap_planner.plan(meters, POLES, **{"crs": None, "range_m": 20, **settings})


def first_page(plan, names=NAMES, warnings=()):
    page = plan_page(plan, plan.service(), names, RunNotes(warnings=warnings), Progress())
    return page[page.index("<body>") : page.index("<h2>")]


@pytest.mark.parametrize(
    ("settings", "figure", "outcome", "is_met"),
    [
        ({}, "100.0%", "The goal is met.", True),
        ({"allowed": [1, 0]}, "75.0%", "no pole in reach: 1", False),
        ({"redundancy": 2}, "0.0%", "fewer DAPs than asked: 4", False),
        ({"target_coverage": 70}, "75.0%", "meets the target of 70%", True),
        ({"target_coverage": 80, "allowed": [1, 0]}, "75.0%", "misses the target of 80%", False),
        ({"budget": 7, "costs": [5, 5], "currency": "€"}, "75.0%", "the budget of € 7.", True),
        (
            {"target_coverage": 70, "allowed": [1, 0], "groups": list("aaab")},
            "75.0%",
            "Groups that miss the goal: 1.",
            False,
        ),
        (
            {"technology": 3, "reading_interval_min": 0.001, "payload_bytes": 400},
            "100.0%",
            "does not fit on the air",
            False,
        ),
    ],
)
def test_the_figure_that_leads_is_the_one_that_was_asked_for(settings, figure, outcome, is_met):
    answer = verdict(planned(**settings), NAMES, Progress()).answer
    assert (answer.figure, answer.is_met) == (figure, is_met)
    assert outcome in answer.outcome


@pytest.mark.parametrize("confidence", [None, 90])
def test_a_promise_leads_with_the_rate_that_it_is_held_to(confidence, radio):
    meters = scatter(0, 40, 0, 90)[0]
    plan = dap_planner.plan(meters, POLES, **radio, read_rate=30, confidence=confidence)
    answer = verdict(plan, NAMES, Progress()).answer
    rate = plan.assured_read_rate if confidence else plan.expected_read_rate
    assert (answer.figure, answer.outcome) == (f"{rate:.2f}%", "That keeps the promise of 30%.")
    assert f"{plan.assured_read_rate:.2f}" != f"{plan.expected_read_rate:.2f}"


def test_with_no_read_rate_the_worst_failure_is_in_safe_routes():
    said = " ".join(verdict(planned(), NAMES, Progress()).lines)
    assert "the DAP on pole North fails, which is the worst failure, 3 meters lose" in said
    assert "The range of 20 m was given, and not measured." in said


def test_no_parameter_is_named_on_the_first_page_even_by_a_warning():
    warnings, settings = (
        [],
        {"technology": 3, "range_m": None, "read_rate": 99.9, "payload_bytes": 9},
    )
    plan = planned(**settings, repeater_cost=0.2, progress=Progress(warn=warnings.append))
    assert "MAX_HOPS" in " ".join(warnings)
    text = re.sub("<[^>]*>", " ", first_page(plan, warnings=warnings))
    assert set(re.findall(r"\w+", text)).isdisjoint(SETTINGS)
    assert f"before you sign: {len(warnings)}," in text


def test_the_bill_adds_up_by_type_and_has_the_currency_as_text():
    types = [{"name": "<i>", "cost": 100, "capacity": 1}, {"name": "big", "cost": 900}]
    plan = planned(dap_types=types, costs=[0.5, 20], currency=(currency := "<b>R$"))
    page = first_page(plan)
    rows = [re.findall("<td>(?:<b>)?(.*?)(?:</b>)?</td>", row) for row in page.split("<tr>")[2:]]
    assert [list(map(html.unescape, row)) for row in rows] == [
        ["DAP: <i>", "1", f"{currency} 120", f"{currency} 120"],
        ["DAP: big", "1", f"{currency} 900.50", f"{currency} 900.50"],
        ["Total", "2", "", f"{currency} 1,020.50"],
    ]
    assert "<i>" not in page and currency not in page
    assert html.escape(f"{currency} 1,020.50") in comparison_page([plan], [], RunNotes())


def test_the_bill_has_no_device_that_stands_already():
    page = first_page(planned(existing=POLES[:1], costs=[5, 7]))
    assert re.findall("<td>(.*?)</td>", page) == ["DAP", "1", "7", "7"]
    assert "Existing devices that stay: 1." in page


def test_a_target_is_judged_as_the_search_counts_it():
    answer = verdict(planned(redundancy=2, target_coverage=70), NAMES, Progress()).answer
    assert (answer.figure, answer.is_met) == ("75.0%", True)


def test_a_figure_that_misses_its_target_is_never_rounded_up_to_it():
    plan = planned(weights=[9494, 1, 1, 504], allowed=[1, 0], target_coverage=95)
    answer = verdict(plan, NAMES, Progress()).answer
    assert (answer.figure, answer.is_met) == ("94.9%", False)


def test_costs_that_happen_to_add_up_to_the_count_are_still_costs():
    plan = planned(costs=[0.5, 1.5])
    assert (
        "<th>Cost</th>"
        in plan_page(plan, plan.service(), NAMES, RunNotes(), Progress()).split("The chosen poles")[
            1
        ]
    )


def test_a_dap_with_no_position_takes_no_label_off_the_map():
    plan = dap_planner.evaluate(METERS, [POLES[0], [np.nan, np.nan]], crs=None, range_m=20)
    assert "North</text>" in first_page(plan)


def test_a_count_of_daps_is_never_called_money():
    page = first_page(planned(currency="€"))
    assert "Build 2 DAPs." in page and "€" not in page


def test_the_maps_labels_name_its_sites_and_never_overlap():
    meters, poles = scatter(0, 2000, 600, 1500)
    plan = dap_planner.evaluate(meters, poles[:250], crs=None, range_m=80)
    names = Names(range(2000), [f"Pole {number}" for number in range(250)])
    labels = re.findall(r'<text x="(\d+)" y="(\d+)">(Pole \d+)<', first_page(plan, names))
    x, y, half = np.array([(x, y, 4 * len(text)) for x, y, text in labels], int).T
    overlaps = (abs(x - x[:, None]) < half + half[:, None]) & (abs(y - y[:, None]) < 14)
    assert len(labels) > 50 and overlaps.sum() == len(labels)
    assert ">North</text>" in first_page(planned()) and ">South</text>" in first_page(planned())
