"""The cheapest plan for a promised read rate.

A search needs a model that it can ask thousands of times a second, and every such `scenario_sample`
flatters the plan that was found on it. So the search only proposes. Each proposal gets an
`evaluation` by the assessment's own read rate, in other worlds than the sample's. `trials` tops up
it until it keeps the promise, and corrects the sample's goal by what that showed. `promise` is the
way in.
"""
