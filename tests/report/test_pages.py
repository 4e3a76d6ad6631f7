from html.parser import HTMLParser

import numpy as np

import dap_planner
from dap_planner.report.plan_page import plan_page
from support.oracles import scatter

HOSTILE = '<script>alert("{x}")</script>'


class Page(HTMLParser):
    def __init__(self, plan, name="M", settings=()):
        super().__init__()
        self.tags, self.attributes, self.text = [], set(), ""
        ids = [[f"{name}{n}" for n in range(len(s))] for s in (plan.study.meters, plan.study.poles)]
        self.source = plan_page(plan, plan.service(), *ids, settings)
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
    assert "Nearest pole (m)|M3|300|" in page.text
    assert page.tags.count("svg") == 4


def test_users_text_stays_text_and_nothing_is_loaded():
    plan = dap_planner.plan(*scatter(0), crs=None, max_hops=2, groups=[HOSTILE] * 60)
    page = Page(plan, HOSTILE, [("Meters", "METERS", HOSTILE)])
    assert page.text.count(HOSTILE) > 10
    assert "script" not in page.tags
    assert not page.attributes & {"src", "href"}


def test_it_stays_small_for_a_large_town():
    meters = np.random.default_rng(0).uniform(0, 20_000, (200_000, 2))
    plan = dap_planner.evaluate(meters, meters[::2] + 1, crs=None, redundancy=2)
    assert len(Page(plan).source) < 1_000_000
