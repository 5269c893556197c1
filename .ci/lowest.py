"""Prints the lowest versions that pyproject.toml allows users, as constraints for pip."""

import re
import tomllib
from itertools import chain
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
extras = [project["optional-dependencies"][name] for name in ("video", "ssh", "web")]
for requirement in dict.fromkeys(chain(project["dependencies"], *extras)):
    print("==".join(re.match(r"([\w-]+)>=([\d.]+)", requirement).groups()))
