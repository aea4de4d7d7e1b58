"""Thermal engineering for people who live in Excel."""

__version__ = "0.3.0"
