"""A capacitor's current is C dV/dt, also next to the start and at the corners of a pulse."""

import math

import pytest
from drawing import box

TRAPEZOIDS = [{"table": [[0, 0], [0.5, 1], [0.75, 1], [1.25, 0]]}, "max(0, min(min(2*t, 1), 2.5 - 2*t))"]


def current_over_capacitance(solve, voltage, scheme, end, steps):
    job = {
        "physics": "electric",
        "shapes": [
            box("slab", 0, 0, 1, 1),
            {"name": "top", "line": [[0, 1], [1, 1]]},
            {"name": "bottom", "line": [[0, 0], [1, 0]]},
        ],
        "mesh": {"kind": "grid", "size": 0.5},
        "exterior": False,
        "regions": {"slab": {"permittivity": "1/eps0"}},
        "boundaries": {"top": {"voltage": voltage}, "bottom": {"voltage": 0}},
        "time": {"end": end, "steps": steps, "scheme": scheme},
    }
    return solve(job)["boundaries"]["top"]["current"]


@pytest.mark.parametrize("scheme", ["sdirk2", "crank-nicolson"])
class TestSecondOrderSchemes:
    @pytest.mark.parametrize("voltage", TRAPEZOIDS)
    def test_a_trapezoid_draws_a_current_without_spikes(self, solve, scheme, voltage):
        current = current_over_capacitance(solve, voltage, scheme, 1.5, 12)
        assert current[1:] == pytest.approx([2] * 4 + [0] * 2 + [-2] * 4 + [0] * 2, abs=1e-9)

    def test_a_parabola_is_exact_from_the_second_step(self, solve, scheme):
        current = current_over_capacitance(solve, "t^2", scheme, 1, 8)
        assert current[2:] == pytest.approx([n / 4 for n in range(2, 9)], abs=1e-9)

    @pytest.mark.parametrize("steps", [40, 97, 400])
    def test_a_sine_stays_second_order_in_every_step(self, solve, scheme, steps):
        current = current_over_capacitance(solve, "sin(t)", scheme, 4 * math.pi, steps)
        tau = 4 * math.pi / steps
        assert current[2:] == pytest.approx([math.cos(n * tau) for n in range(2, steps + 1)], abs=tau**2 / 3)
