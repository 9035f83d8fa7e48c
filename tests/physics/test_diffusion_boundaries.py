"""Each kind of boundary of the diffusion physics against a closed form."""

from math import log, pi

import numpy as np
from drawing import at, box, disc, last, line, near, wire


def test_pipe_that_loses_heat_by_transfer(solve):
    boundaries = {"pipe": {"value": 90}, "lagging": {"transfer": 8, "ambient": 20}}
    job = {"unit": "cm", "shapes": [disc("lagging", 5), wire("pipe", 2)], "regions": {"lagging": {"diffusion": 0.04}}}
    result = solve(job | {"boundaries": boundaries})
    heat = 70 / (log(2.5) / (2 * pi * 0.04) + 1 / (2 * pi * 0.05 * 8))
    assert last(result, "boundaries.pipe.flux") == near(heat, 5e-4)
    assert last(result, "boundaries.lagging.flux") == near(-last(result, "boundaries.pipe.flux"), 1e-9)


def test_floating_boundary_takes_the_value_that_its_flux_needs(solve):
    boundaries = {"core": {"floating": "3*t"}, "ring": {"value": 1}}
    job = {"shapes": [disc("ring", 3), wire("core", 1)], "regions": {"ring": {"capacity": 0, "diffusion": 2}}}
    result = solve(job | {"boundaries": boundaries, "time": {"end": 1, "steps": 4, "scheme": "sdirk2"}})
    times = at(result, "times")[1:]
    assert at(result, "boundaries.core.value")[1:] == near(1 + 3 * times * log(3) / (4 * pi), 5e-4)
    assert at(result, "boundaries.core.flux")[1:] == near(3 * times, 1e-9)


def test_flux_warms_an_insulated_slab(solve):
    job = {"shapes": [box("slab", 0, 0, 2, 1), line("heater", (0, 0), (0, 1))], "exterior": False}
    job |= {"regions": {"slab": {"capacity": 3, "initial": 5}}, "boundaries": {"heater": {"flux": 12}}}
    result = solve(job | {"mesh": {"size": 0.25}, "time": {"end": 1, "steps": 4}})
    assert at(result, "regions.slab.mean") == near(5 + 2 * at(result, "times"), 1e-10)
    assert result["exterior"] == {}


def test_line_runs_through_material_and_free_space_between_steps(solve):
    """A rod in a flux of 2πt, with a line that is sampled at times in any order."""
    job = {"shapes": [disc("rod", 1)], "regions": {"rod": {"capacity": 0, "source": "2*t"}}, "exterior": {"radius": 9}}
    output = {"snapshots": [1, 0.6], "lines": {"out": {"from": [0, 0], "to": [0, 3], "samples": 7}}}
    result = solve(job | {"time": {"end": 1, "steps": 4, "scheme": "euler"}, "output": output})
    r = np.linspace(0, 3, 7)
    shape = np.log(9 / np.maximum(r, 1)) + np.maximum(1 - r**2, 0) / 2
    assert at(result, "lines.out.u") == near(np.outer([1, 0.6], shape), 2e-3)
    assert result["snapshots"] == [{"index": 0, "time": 1}, {"index": 1, "time": 0.6}]
