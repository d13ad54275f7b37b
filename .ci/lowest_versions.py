"""Print pip's constraints for the lowest version that pyproject.toml allows of each dependency."""

import re
import tomllib
from pathlib import Path

LOWER_BOUND = re.compile(r"([\w-]+)>=([\d.]+)")


def main() -> None:
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))
    needed, tools = project["project"]["dependencies"], project["project"]["optional-dependencies"]
    for requirement in needed + tools["dev"]:
        bound = LOWER_BOUND.match(requirement)
        if bound:
            print(f"{bound[1]}=={bound[2]}")
        elif requirement in needed:
            raise SystemExit(f"{requirement} must start with its lower bound, as in numpy>=2.0")


if __name__ == "__main__":
    main()
