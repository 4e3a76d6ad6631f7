"""Plans whose goal is reckoned in expected reads.

A search needs a model that it can ask thousands of times a second, and every such `scenario_sample`
flatters the plan that was found on it. So the search only proposes. Each proposal gets an
`evaluation` by the assessment's own read rate, in other worlds than the sample's. `trials` tops it
up until it keeps the promise, and corrects the sample's goal by what that showed. `promise` is the
way in for a read rate, and `most_reads` for a running network's budget or visit cost.
"""
