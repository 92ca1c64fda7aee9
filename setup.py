"""Finds the packages: this folder installs as `tunnelcheck`, which pyproject.toml's own discovery cannot express."""

if __name__ == "__main__":
    from setuptools import find_packages, setup  # pyright: ignore[reportMissingModuleSource]

    setup(packages=["tunnelcheck", *(f"tunnelcheck.{name}" for name in find_packages())])
