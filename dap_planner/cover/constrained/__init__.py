"""Covering with a budget, a quota, capacities, or several columns that compete for one site.

The plain problem is a relaxation of these, and the plain methods give each its start and a bound.
"""
