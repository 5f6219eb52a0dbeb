"""Readers of cost matrices."""
