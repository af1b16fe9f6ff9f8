"""Budgets, printing, profiles and results, written once on top of the machines' interface."""
