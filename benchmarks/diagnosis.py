"""How often `nm.check` names a misunderstanding, names it wrongly, and charges it once.

A file of cases is a JSON list of {method, f, start, options, iterations, kind, what, first,
mistakes}. `what` says what the student did, `first` is the [iteration, key] of the first wrong
line, and `mistakes` counts the independent ones. `kind` is "concept", "arithmetic", "two",
"rounding", "form" or "random". A case of homework has {homework, id, term, task, answers} in place
of the first five, and its `first` is a variable.

Only a reader can say whether a sentence names what was done. So `--show` prints the two side by
side, and a case may hold "verdicts": {sentence: whether it is true}. Names with no verdict are
counted apart. Any name for random numbers or for right working is wrong. A name is true if one of
the causes that it offers is; those that offer several are counted again under "among others".

The cases in benchmarks/cases are model-written, without sight of the engine, and their verdicts are
model-labelled. The engine was then mended on development.json, so its figures there flatter it.
Nothing was mended on the held_out files. A case that is used to mend it moves to development.json.
"""

import argparse
import json
import time
from collections import Counter
from pathlib import Path
from typing import Any

import nmlib as nm
from nmcourse.homework import sheets
from nmlib.working.causes import SAME
from nmlib.working.plain import plain
from nmlib.working.records import Marking
from nmlib.working.runs import working_of

CASES = Path(__file__).parent / "cases"
COLUMNS = (
    *("cases", "first found", "named", "among others", "misnamed", "not judged"),
    *("charged once", "all right"),
)


def checked(case: dict[str, Any]) -> tuple[Marking, bool, float]:
    """A case's marking, whether that finds its first wrong line, and the seconds that it took."""
    if "homework" in case:
        sheet = sheets.latest(case["homework"])
        task = next(task for task in sheet.tasks if task.key == case["task"])
        data = sheet.variant(task, case["id"], case["term"])
        began = time.process_time()
        marking = task.mark(data, {k: plain(v) for k, v in case["answers"].items()}).marking
        found = next((answer.name for answer in marking.mistakes), None)
        return marking, found == case["first"], time.process_time() - began
    options = {"max_iter": len(case["iterations"])} | (case.get("options") or {})
    run = getattr(nm, case["method"])(case["f"], case["start"], **options)
    began = time.process_time()
    marking = nm.check(run, *case["iterations"])
    seconds, synonyms = time.process_time() - began, working_of(run).synonyms
    mine = [(a.iteration, synonyms.get(a.name, a.name)) for a in marking.mistakes[:1]]
    first = [(k, synonyms.get(key, key)) for k, key in filter(None, [case.get("first")])]
    return marking, mine == first, seconds


def measure(case: dict[str, Any]) -> tuple[dict[str, bool], list[str], float]:
    """What holds of a case, the names that it was given, and the seconds that took."""
    feedback, is_found, seconds = checked(case)
    slips = [answer.slip for answer in feedback.mistakes if answer.slip]
    nameless = case["kind"] == "random" or not case["mistakes"]
    verdicts = [not nameless and case.get("verdicts", {}).get(slip) for slip in slips]
    is_named = bool(slips) and False not in verdicts
    holds = {
        "cases": True,
        "first found": is_found,
        "named": is_named,
        "among others": is_named and any(slip.endswith(SAME) for slip in slips),
        "misnamed": False in verdicts,
        "not judged": None in verdicts,
        "charged once": len(feedback.mistakes) <= case["mistakes"],
        "all right": feedback.ok,
    }
    return holds, slips, seconds


def main(path: Path | None = None, show: bool = False) -> None:
    """Report one file of cases, or each of those in benchmarks/cases."""
    for each in [path] if path else sorted(CASES.glob("*.json")):
        print(f"{each.name}\n")
        report(each, show)


def report(path: Path, show: bool) -> None:
    counts: dict[str, Counter[str]] = {}
    times = []
    for number, case in enumerate(json.loads(path.read_text(encoding="utf-8"))):
        try:
            holds, slips, seconds = measure(case)
        except (TypeError, ValueError) as error:  # it counts as a case that nothing holds of
            holds, slips, seconds = {"cases": True}, [f"Refused: {error}"], 0.0
        counts.setdefault(case["kind"], Counter()).update(k for k, v in holds.items() if v)
        times.append(seconds)
        if show:
            failed = [c for c in ("first found", "charged once") if not holds.get(c)]
            print(f"{number} {case.get('method') or case['task']}, {case['kind']}: {case['what']}")
            print(f"    {' | '.join(slips) or 'No name.'}", *(f"[not {c}]" for c in failed))
    print(f"| Kind | {' | '.join(COLUMNS)} |\n{'|---' * (len(COLUMNS) + 1)}|")
    for kind, count in counts.items():
        shares = (f"{count[c]} ({count[c] / count['cases']:.0%})" for c in COLUMNS[1:])
        print(f"| {kind} | {count['cases']} | {' | '.join(shares)} |")
    times.sort()
    print(f"\nCPU time of a check: median {times[len(times) // 2]:.2f} s, most {times[-1]:.2f} s\n")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.diagnosis", description=__doc__)
    parser.add_argument("cases", type=Path, nargs="?", help="by default, benchmarks/cases/*.json")
    parser.add_argument("--show", action="store_true", help="print each case beside its name")
    arguments = parser.parse_args()
    main(arguments.cases, arguments.show)
