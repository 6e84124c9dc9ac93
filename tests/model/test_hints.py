import pytest

import simdep
from simdep.formats.model_file import parse_model
from simdep.model.errors import suggest


def refusal(unit="mttf: 1 y", block="parallel: [a]", top=""):
    text = f"{top}\ncomponents: {{a: {{count: 3, {unit}}}}}\nblocks: {{b: {{{block}}}}}\nsystem: b"
    with pytest.raises(simdep.ModelError) as error:
        simdep.check(parse_model(text, file="m.yaml"))
    return str(error.value)


@pytest.mark.parametrize(
    ("keys", "meant"),
    [
        ({"unit": "lambda_DU: 1e-6"}, "failure_rate"),
        ({"unit": "proof_test: 1 y"}, "inspection"),
        ({"unit": "inspection: {interval: 1 y}"}, "every"),
        ({"unit": "life: {dist: weibull, beta: 2, scale: 1 y}"}, "shape"),
        ({"unit": "life: {dist: weibull, shape: 2, eta: 1 y}"}, "scale"),
        ({"block": "2oo3: [a]"}, "need"),
        ({"block": "k: 2, of: [a]"}, "need"),
        ({"block": "OR: [a]"}, "fails_if_any"),
        ({"top": "mission_time: 1 y"}, "horizon"),
        ({"top": "horizon: 1 y\nmeasures: [PFDavg]"}, "unavailability"),
        ({"top": "measures: [PFH]"}, "steady_failure_rate"),
    ],
)
def test_the_words_of_standards_lead_to_ours(keys, meant):
    assert refusal(**keys).endswith(f'Did you mean "{meant}"?')


def test_only_a_word_on_offer_is_suggested():
    assert suggest("beta", ["rate", "size"]) == "Choose from: rate, size."
    assert suggest("Beta", ["shape", "beta"]) == 'Did you mean "beta"?'


@pytest.mark.parametrize("price", ["€150", "150 £", "$150", "150 EUR"])
def test_a_currency_is_named_as_the_fault(price):
    assert "write money with no currency" in refusal(f"mttf: 1 y, mttr: 1 h, cost: {price}")


def test_shorthand_is_not_taken_for_a_unit_of_time():
    assert "thousands in full" in refusal("mttf: 1 y, mttr: 1 h, cost: 80k")
    assert '"need: 2"' in refusal(block="need: 2oo3, of: [a]")
