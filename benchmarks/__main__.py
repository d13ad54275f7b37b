"""Run the named benchmarks, or all of them."""

import argparse
import importlib

NAMES = ("solver", "drag", "classroom", "memory")


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(NAMES))
    names = parser.parse_args().names or NAMES
    if unknown := set(names) - set(NAMES):
        parser.error(f"a name must be one of {', '.join(NAMES)}, but one is {unknown.pop()}")
    for name in names:
        print(f"\n== {name} ==", flush=True)
        importlib.import_module(f"benchmarks.{name}").run()


main()
