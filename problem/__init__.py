"""Instances, plans, criteria and fronts: plain data that every other part builds on."""
