"""Lists the wheel's packages. The repository's root is the package itself, which pyproject.toml's
search cannot say.
"""

from setuptools import find_packages, setup

setup(
    packages=[
        "indikrig",
        *(f"indikrig.{name}" for name in find_packages(include=["core", "core.*"])),
    ]
)
