"""Prints the lowest versions that pyproject.toml allows users, as constraints for pip."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
for requirement in project["dependencies"] + project["optional-dependencies"]["video"]:
    print("==".join(re.match(r"([\w-]+)>=([\d.]+)", requirement).groups()))
