import pytest

import simdep

MARKUP = '<img src=x onerror="alert(1)">'
UNIT, CREW, STOCK = "<script>alert(2)</script>", "</td><b>&amp;", "</text><svg onload='alert(3)'>"
LONG = "泵" + "W" * 120


@pytest.fixture(scope="session")
def awkward_model():
    """Give a model with something for every chapter, and markup in every text."""
    pump = {"count": 2, "mttf": 300, "mttr": 20, "crew": CREW, "cost": 5}
    return simdep.Model(
        name=MARKUP,
        description="</pre></title>{{ 6 * 7 }} $x$",
        horizon=1000,
        crews={CREW: {"salary": 1}},
        stocks={STOCK: {"initial": 1, "lead_time": {"dist": "exponential", "mean": 9}}},
        components={UNIT: pump, LONG: {"mttf": 900, "mttr": 5, "stock": STOCK}},
        blocks={"pair": {"standby": [UNIT], "dormancy": "hot"}, "all": {"series": ["pair", LONG]}},
        system="all",
        measures=["availability", f"{UNIT}.1:failures"],
    )


@pytest.fixture(scope="session")
def awkward_result(awkward_model):
    return simdep.simulate(awkward_model, replications=50, seed=1, engine="simpy", jobs=1)


@pytest.fixture(scope="session")
def awkward_report(awkward_result, tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "report.html"
    simdep.write_report(awkward_result, path, jobs=1)
    return path
