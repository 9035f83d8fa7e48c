"""Derived data, the error norms against closed forms, and the warnings for formulas that are no solution."""

import math

import pytest
from drawing import box, disc

L_SHAPE = [{"name": "omega", "polygon": [[-0.25, -0.25], [0, -0.25], [0, 0], [0.25, 0], [0.25, 0.25], [-0.25, 0.25]]}]
SQUARE = [box("omega", 0, 0, 1, 1)]
HALVES = [*SQUARE, box("right", 0.5, 0, 1, 1)]
SCHEMES = ["weighted-euler", "euler", "crank-nicolson", "sdirk2"]
COUPLINGS = ["non-symmetric", "symmetric"]
POLE = "log(sqrt((x + 0.125)^2 + (y - 0.125)^2))"


def job(interior, exterior=0, shapes=L_SHAPE, size=0.125, **more):
    exact = {"interior": interior, "exterior": exterior}
    return {"shapes": shapes, "mesh": {"kind": "grid", "size": size}, "exact": exact, **more}


def assert_exact(result):
    assert result["errors"]
    assert max(result["errors"].values()) < 1e-11, result["errors"]
    assert not [w for w in result["warnings"] if "cannot be the solution" in w]


@pytest.mark.parametrize("coupling", COUPLINGS)
@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("grid", [{"end": 1, "steps": 4}, {"grid": [0, 0.1, 0.35, 0.4, 1]}], ids=["even", "uneven"])
def test_a_linear_solution_is_reproduced(solve, scheme, coupling, grid):
    method = {"coupling": coupling, "interface_split": 3}
    result = solve(job("(1 + t)*(1 + 2*x - y)", time={**grid, "scheme": scheme}, method=method))
    assert len(result["errors"]) == 9
    assert_exact(result)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_it_is_reproduced_with_moving_values_fluxes_and_variable_coefficients(solve, scheme):
    shapes = [
        *SQUARE,
        {"name": "left", "line": [[0, 0], [0, 1]]},
        {"name": "rest", "line": [[0, 0], [1, 0], [1, 1], [0, 1]]},
    ]
    closed = job("1 + x*t - 2*y + 3*t", shapes=shapes, time={"end": 2, "steps": 3, "scheme": scheme})
    closed["regions"] = {"omega": {"diffusion": "2 + x - y", "capacity": "1 + y"}}
    closed["boundaries"] = {"left": {"value": "exact"}, "rest": {"flux": "exact"}}
    result = solve(closed)
    assert "flux_v" not in result["errors"]
    assert_exact(result)


@pytest.mark.parametrize("wrap", ["{}", "sqrt((9 + {})^2)"], ids=["split", "general"])
def test_formulas_by_region_give_their_own_jumps(solve, wrap):
    interior = {"omega": wrap.format("(1 + t)*(4*x + y)"), "right": wrap.format("(1 + t)*(x + 1.5 + y)")}
    regions = {"right": {"diffusion": 4, "capacity": 3}}
    assert_exact(solve(job(interior, shapes=HALVES, regions=regions, time={"end": 1, "steps": 3})))


def test_a_steady_job_in_millimetres_has_no_dual_norm(solve):
    result = solve(job("1 + 2*x - y", unit="mm"))
    assert "dt_dual" not in result["errors"]
    assert_exact(result)


@pytest.mark.parametrize("unit, side", [("m", 1), ("nm", 1e-9)])
@pytest.mark.parametrize("interior", ["t^2*x", "sqrt(t^4*x^2)"], ids=["split", "general"])
def test_the_norms_of_a_known_error(solve, interior, unit, side):
    """With all data given as 0 the solution is 0, so that the errors are the formula's own norms."""
    still = job(interior, shapes=SQUARE, size=1 / 32, unit=unit, time={"end": 1, "steps": 2})
    still.update(regions={"omega": {"source": 0}}, exterior=False)
    errors = solve(still)["errors"]
    assert errors["u_l2"] == pytest.approx(side / math.sqrt(15), rel=1e-9)
    assert errors["u_l2_proj"] == pytest.approx(side / math.sqrt(15), rel=1e-9)
    assert errors["u_h1_semi"] == pytest.approx(1 / math.sqrt(5), rel=1e-9)
    # z − z″ = x with z′ = 0 at both ends gives ∫ z x = 2 tanh(1/2) − 2/3; in a tiny square z is the mean, 1/2.
    dual = 2 * math.tanh(0.5) - 2 / 3 if side == 1 else 1 / 4
    assert errors["dt_dual"] == pytest.approx(side * math.sqrt(4 / 3 * dual), rel=1e-4)


def test_the_flux_norm_of_a_known_error(solve):
    """On a circle of radius a, V cos θ = (a / 2) cos θ. The flux of x / r² is −cos θ / a²."""
    dipole = {
        "shapes": [disc("disc", 0.5)],
        "mesh": {"size": 0.03},
        "exterior": {"jump": 0, "flux_jump": 0},
        "exact": {"interior": 0, "exterior": "x/r^2"},
    }
    assert solve(dipole)["errors"]["flux_v"] == pytest.approx(math.sqrt(2 * math.pi), rel=2e-3)


def test_formulas_that_do_not_split_give_the_same_norms(solve):
    time = {"end": 1, "steps": 20}
    split = solve(job("exp(x + y)*(2 + sin(3*t))", f"(2 - t^2)*{POLE}", time=time))
    general = solve(
        job(
            "abs(exp(x + y)*(2 + sin(3*t)))",
            f"-abs((2 - t^2)*{POLE})*sign(1 - (x + 0.125)^2 - (y - 0.125)^2)",
            time=time,
        )
    )
    assert general["errors"] == pytest.approx(split["errors"], rel=1e-5)


def test_a_body_in_free_space_takes_the_exterior_value(solve):
    shapes = [*L_SHAPE, box("pin", 0.5, 0, 0.75, 0.25, hole=True)]
    dipole = "(x - 0.625)/((x - 0.625)^2 + (y - 0.125)^2)"
    study = job(
        "x*y", dipole, shapes=shapes, boundaries={"pin": {"value": "exact"}}, study={"convergence": {"levels": 4}}
    )
    result = solve(study)
    assert 1.4 < result["convergence"]["rates"]["flux_v"][-1] < 1.8
    assert not [w for w in result["warnings"] if "cannot be the solution" in w]


@pytest.mark.parametrize(
    "wrong, reason",
    [
        (job("x", "1/(1 + r^2)"), "not harmonic."),
        (job("x", "x"), "grows"),
        (job("x", "log(sqrt((x - 0.15)^2 + (y + 0.1)^2))"), "poles"),
        (job("x", f"3 + {POLE}"), "by the constant 3"),
        ({**job("x", POLE, time={"end": 1, "steps": 1}), "exterior": {"far_field": "neutral"}}, "net flux"),
        (job("x", shapes=HALVES, regions={"right": {"diffusion": 2}}), "flux a ∂n u jumps between"),
        (job({"omega": "x", "right": "x + 1"}, shapes=HALVES), "value jumps between"),
        (job("abs(x - 0.5)", shapes=SQUARE), 'jumps inside "omega"'),
        (job("x*(t > 0.5)", time={"end": 1, "steps": 2}), "jumps at t = 0.5"),
        (job("x*sqrt(t)", time={"end": 1, "steps": 2}), "not square-integrable"),
    ],
)
def test_a_formula_that_is_no_solution_gets_a_warning(solve, wrong, reason):
    assert [w for w in solve(wrong)["warnings"] if reason in w]


def test_a_curved_border_between_regions_gets_no_warning(solve):
    shapes = [disc(name, r) for name, r in [("ring", 0.4), ("core", 0.2)]]
    exact = {"interior": {"core": "r^2", "ring": "5*r^2 - 0.16"}}
    result = solve({"shapes": shapes, "mesh": {"size": 0.05}, "regions": {"core": {"diffusion": 5}}, "exact": exact})
    assert not [w for w in result["warnings"] if "cannot be the solution" in w]
    assert 1e-5 < result["errors"]["u_l2"] < 2e-3


def test_a_region_without_a_formula_is_refused(refuse):
    problem = refuse(job({"right": "x"}, shapes=HALVES))
    assert problem["errors"][0]["pointer"] == "/exact/interior"
    assert '"omega"' in problem["errors"][0]["detail"]
