"""Builds the compiled core. `package.xml` holds the version, and `setup.cfg` the rest."""

from pathlib import Path
from xml.etree import ElementTree

from Cython.Build import cythonize
from setuptools import setup

setup(
    version=ElementTree.parse(Path(__file__).with_name("package.xml")).findtext("version"),
    ext_modules=cythonize("ahasp_planner/search/*.pyx"),
)
