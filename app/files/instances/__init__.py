"""Readers of instances: benchmark files and stop lists."""
