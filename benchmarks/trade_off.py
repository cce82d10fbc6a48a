"""Several budgets or shares: each as a command of its own, and then all as one curve.

All further arguments go to `plan`.
"""

import argparse
import json

from responsiveness import COMMAND, timed


def described(plan: dict) -> str:
    bound = plan["bound"] if plan["worth_bound"] is None else plan["worth_bound"]
    return f"cost {plan['cost']}, worth {plan['worth']}, bound {bound}, gap {plan['gap']:.2%}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    terms = parser.add_mutually_exclusive_group(required=True)
    terms.add_argument("--budget")
    terms.add_argument("--share")
    parser.add_argument("--curve", metavar="PICTURE", help="run the curve too, and draw it")
    arguments, words = parser.parse_known_args()
    flag, values = (
        ("--share", arguments.share) if arguments.share else ("--budget", arguments.budget)
    )
    command, alone = [*COMMAND, "plan", *words, "--threads", 2, "--json", flag], []
    for value in values.split(","):
        seconds, megabytes, output = timed(*command, value)
        alone.append((seconds, json.loads(output)["seconds"]))
        print(
            f"{value}: {described(json.loads(output))}; {seconds:.1f} s, {megabytes:.0f} MB",
            flush=True,
        )
    if not arguments.curve:
        return
    seconds, _, output = timed(*command, values, "--plot", arguments.curve)
    plans = list(map(json.loads, output.splitlines()))
    found = [plan["cost" if arguments.share else "worth"] for plan in plans]
    assert found == sorted(found), found
    print(*map(described, plans), sep="\n")
    processes, solves = map(sum, zip(*alone, strict=True))
    print(
        f"the curve takes {seconds:.1f} s, and the single runs {processes:.1f} s; "
        f"solving alone, {sum(plan['seconds'] for plan in plans):.1f} s and {solves:.1f} s"
    )


if __name__ == "__main__":
    main()
