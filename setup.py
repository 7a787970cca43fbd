"""Lets ``sage -pip install .`` and older tools build the package; see pyproject.toml."""

from setuptools import setup

setup()
