import json
import pickle
from decimal import Decimal

import pipetab
import pytest
from support import FIXTURES, command


@pytest.fixture
def fare():
    pipetab.convert(b"if age,then fee\n< 18,5\n> 18,20\n", "fare.dwd")
    return pipetab.Rule.load("fare.dwd")


def printed(*arguments):
    return json.loads(command("dwd", *arguments, "--output-format", "json").stdout)


def test_the_results_are_those_of_the_command(fare):
    assert fare.evaluate({"age": 9}) == printed("eval", "fare.dwd", "--fact", "age=9")
    assert fare.analyze() == printed("analyze", "fare.dwd")
    assert fare.analyze()["gaps"]
    assert fare.test(b"if age,then fee\n9,5\n30,5\n")["failed"] == 1


def test_a_fact_keeps_every_digit(fare):
    young, old = fare.evaluate_all([{"age": Decimal("17.99999999999999999999")}, {"age": 19}])
    assert young == fare.evaluate({"age": 9}) != old


def test_a_fact_that_does_not_fit_is_reported(fare):
    with pytest.raises(pipetab.InvalidData, match="age"):
        fare.evaluate({"age": "old"})
    with pytest.warns(pipetab.DataWarning, match="aeg"):
        fare.evaluate({"aeg": 9})


def test_a_rule_can_be_pickled(fare):
    copy = pickle.loads(pickle.dumps(fare))
    assert (copy.metadata, copy.evaluate({"age": 9})) == (fare.metadata, fare.evaluate({"age": 9}))


def test_a_lookup_gives_the_values_at_its_keys():
    path = FIXTURES / "examples/postage.dwd"
    rule = pipetab.Rule.load(path)
    expected = printed("lookup", path, "--key", "Destination=Europe")
    assert rule.lookup({"Destination": "Europe"}) == expected
    with pytest.raises(pipetab.InvalidData, match="Mars"):
        rule.lookup({"Destination": "Mars"})
