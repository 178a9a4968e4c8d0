"""Measure nmlib beside its peers, and print the tables of docs/performance.md."""

import argparse
from importlib import import_module

RATIOS = ("sliders", "solving", "grading")


def main() -> None:
    every = (*RATIOS, "evaluations", "diagnosis")
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(every)}; by default all")
    names = parser.parse_args().names or every
    if unknown := set(names) - set(every):
        parser.error(f"there is no benchmark {unknown.pop()}; choose from {', '.join(every)}")
    for name in names:
        print(f"\n## {name}\n", flush=True)
        if name in RATIOS:
            print("| What | nmlib | Beside | Ratio | Target |\n|---|---|---|---|---|", flush=True)
        import_module(f"benchmarks.{name}").main()


if __name__ == "__main__":
    main()
