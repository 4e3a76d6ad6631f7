"""A safe route and being probably read are never taken for each other."""

import re

import numpy as np
import pytest

import dap_planner
from dap_planner import Progress
from dap_planner.editing.draft import Draft
from dap_planner.editing.editor import Editor
from dap_planner.explanation.route import route_of
from dap_planner.report import answers, words
from dap_planner.report.markup import RunNotes
from dap_planner.report.names import Names
from dap_planner.report.plan_page import plan_page
from dap_planner.report.proof import proof
from dap_planner.report.summary import summary

#: One meter has a safe link to the pole, three a likely one, and the last next to none.
METERS, POLES = [[50, 0], [0, 105], [-105, 0], [0, -105], [3000, 0]], [[0, 0]]
NAMES = Names("abcde", ["P"], has_degrees=False)


def planned(**settings):
    return dap_planner.plan(METERS, POLES, crs=None, technology="wi_sun_868", **settings)


def text_of(html):
    return re.sub("<[^>]*>", "|", html)


@pytest.mark.parametrize("settings", [{}, {"read_rate": 55}, {"read_rate": 55, "max_hops": 2}])
def test_the_summary_and_the_headline_count_only_safe_routes(settings):
    plan = planned(**settings)
    assert (plan.read_chance >= 0.5).tolist() == [True] * 4 + [False]
    said = " ".join(summary(plan, Progress()))
    assert "Meters with a safe route: 1 of 5." in said
    assert "Of the 4 with no safe route, 3 are probably read." in said
    page = text_of(plan_page(plan, plan.service(), NAMES, RunNotes(), Progress()))
    assert ("20.0%| of the customers have a safe route" in page) != bool(settings)
    assert (words.weak_name() in page) == bool(settings)
    assert not re.search(r"(?i)\b(serve[sd]?|covered)\b", page.partition("Settings of")[0][4000:])


@pytest.mark.parametrize("max_hops", [1, 2])
def test_a_meter_with_only_weak_links_is_not_said_to_have_a_route(max_hops):
    plan = planned(read_rate=55, max_hops=max_hops)
    editor = Editor(plan.study, np.inf, Progress())
    outcome = editor.assess(Draft.of(plan.study, plan.placed, []), Progress())

    def answer(meter, chance=None):
        route = route_of(outcome.assessment, meter, Progress())
        return text_of(answers.meter_answer(outcome, meter, route, [], NAMES, chance))

    assert "|Safe route.|" in answer(0) and "Its route:" in answer(0)
    weak = answer(1, chance=0.8)
    assert words.weak_name() in weak and "chance of 80.00%" in weak and "Its route:" not in weak
    assert "probably not read" in answer(4, chance=0.01)
    assert "1 (20.0%)" in answers.totals(outcome, 0, 0, "", None)


def test_a_proof_for_an_area_says_so():
    assert "in this area: this is proven optimal" in proof(planned(), in_area=True)[0]
    assert "area" not in proof(planned())[0]
