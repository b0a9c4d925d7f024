"""Answer each case of a file with zen-engine, one JSON result a line.

usage: decisions.py DECISION.json CASES.ndjson
"""
import json
import sys

import zen

with open(sys.argv[1], encoding="utf-8") as model:
    decision = zen.ZenEngine().create_decision(model.read())
with open(sys.argv[2], encoding="utf-8") as cases:
    for case in cases:
        # The engine parses the text itself, which is faster than being given a dict.
        sys.stdout.write(json.dumps(decision.evaluate(case)["result"], sort_keys=True) + "\n")
