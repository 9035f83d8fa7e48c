"""Each warning comes where it is due and not otherwise, and each refusal names its cause."""

import pytest
from drawing import COPPER, box, disc, electric, last, line, magnetic, near, volts, warnings_with, wire

COARSE = {"size": 0.5}
STEPS = {"end": 1, "steps": 8}


def heated(size=1, diffusion=1, **keys):
    regions = {"rod": {"source": 1, "diffusion": diffusion}}
    return {"shapes": [disc("rod", size)], "regions": regions, "mesh": {"size": size / 2}, **keys}


def switched(value):
    time = STEPS | {"scheme": "crank-nicolson"}
    return {"shapes": [disc("rod", 1)], "boundaries": {"rod": {"value": value}}, "mesh": COARSE, "time": time}


def wires(back=-1, **keys):
    regions = {"go": {"current": 1}, "back": {"current": back}}
    return magnetic([disc("go", 1, -2), disc("back", 1, 2)], regions=regions, mesh=COARSE, **keys)


def copper(end, amplitude="1", **keys):
    regions = {"wire": {"conductivity": COPPER, "current": f"{amplitude}*sin(4*pi*t/{end})"}}
    keys = {"mesh": COARSE, "time": {"end": end, "steps": 40}, "exterior": {"radius": 50}} | keys
    return magnetic([disc("wire", 2)], regions=regions, **keys)


def iron(field, **keys):
    regions = {"rod": {"permeability": 1000}}
    return magnetic([disc("rod", 1)], regions=regions, exterior={"applied_field": [field, 0]}, mesh=COARSE, **keys)


def two_irons(gap):
    regions = {"a": {"permeability": 50}, "b": {"permeability": 50}}
    shapes = [box("a", 0, 0, 1, 1), box("b", 1 + gap, 0, 2, 1)]
    return magnetic(shapes, regions=regions, exterior={"applied_field": [0.01, 0]}, mesh=COARSE)


def yoke(window):
    regions = {"yoke": {"permeability": 1000}, "coil": {"current": 1}}
    shapes = [disc("yoke", 5), window | {"hole": True}, disc("coil", 1)]
    return magnetic(shapes, regions=regions, mesh=COARSE)


def charged(second, **keys):
    return electric([wire("a", 1, -2), second], **{"boundaries": volts(a=1, b=0), "mesh": COARSE} | keys)


def sheathed(core):
    return electric([disc("sheath", 3), core], boundaries=volts(strip=1, sheath=0), mesh={"tolerance": 0.003})


def microstrip(permittivity):
    board = [box("board", -4, -1, 4, 0), line("b", (-4, -1), (4, -1)), line("a", (-1, 0), (1, 0))]
    return electric(board, regions={"board": {"permittivity": permittivity}}, boundaries=volts(a=1, b=0), mesh=COARSE)


def square(**keys):
    nodes, triangles = [[0, 0], [0.5, 0], [0.5, 0.5], [0, 0.5]], [[0, 1, 2], [0, 2, 3]]
    mesh = {"nodes": nodes, "triangles": triangles, "boundaries": {"foot": [[0, 1]]}}
    return {"mesh": mesh, "boundaries": {"foot": {"value": 1}}, **keys}


def overlapping(regions):
    job = square(exterior=False, regions={name: {"diffusion": 2} for name in regions})
    job["mesh"]["regions"] = {"all": [0, 1], "half": [1]}
    return job


def covered(end, value=1):
    shapes = [box("slab", 0, 0, 1, 1), line("first", (0, 0), (1, 0)), line("second", (0, 0), (end, 0))]
    return {"shapes": shapes, "boundaries": {"first": {"value": 1}, "second": {"value": value}}, "mesh": COARSE}


def probed(point):
    return heated(exterior=False, time=STEPS, output={"probes": {"p": point}})


NON_SYMMETRIC = {"method": {"coupling": "non-symmetric"}}
LAST_PERIOD = {"output": {"statistics": {"from": 0.5, "to": 1}}}
IN_A_FIELD = {"exterior": {"applied_field": [1, 0]}}
ROUND = wire("b", 1, 2)

# A word of the warning, a job that earns it, and a like job that does not.
CASES = {
    "unproven coupling": ("proven", heated(diffusion=0.2, **NON_SYMMETRIC), heated(diffusion=0.3, **NON_SYMMETRIC)),
    "ringing": ("Crank", switched("t > 0.5"), switched("t^2")),
    "default radius": ("radius", heated(size=2), heated(size=0.2)),
    "given radius": ("radius", heated(size=2), heated(size=2, exterior={"radius": 9})),
    "net current": ("sum to zero", wires(back=-0.9), wires()),
    "net current in a field": ("sum to zero", wires(back=-0.9, **IN_A_FIELD), wires(**IN_A_FIELD)),
    "net charge": ("radius", charged(ROUND, exterior={"far_field": "log"}), charged(ROUND)),
    "mesh for plain FEM": ('"exterior": false', square(), square(exterior=False)),
    "lone conductor": ("only conductor", charged(ROUND, boundaries=volts(a=1)), charged(ROUND)),
    "touching conductors": ("touch", charged(wire("b", 1, -1), boundaries=volts(a=1, b=1)), charged(ROUND)),
    "sharp electrode": ("sharp corner", charged(box("b", 1, -1, 3, 1, hole=True)), charged(ROUND)),
    "strip in a dielectric": ('of "strip"', sheathed(line("strip", (-1, 0), (1, 0))), sheathed(wire("strip", 1))),
    "force at an edge": ("force there", microstrip(4), microstrip(1)),
    "sharp iron": ("sharp corner", yoke(box("window", -2, -2, 2, 2)), yoke(disc("window", 2))),
    "skin depth": ("skin depth", copper(1e-5), copper(1e-2)),
    "long steps": ("too long", iron("0.1*sin(16*pi*t)", time=STEPS), iron("t < 0.3 ? 0.1*t : 0.5", time=STEPS)),
    "saturation": ("1.5 T", iron(0.8), iron(0.7)),
    "saturation between snapshots": ("1.5 T", iron("sin(pi*t)", time=STEPS), iron("0.7*sin(pi*t)", time=STEPS)),
    "touching irons": ("permeable regions touch", two_irons(0), two_irons(0.2)),
    "unsettled": ("not settled", copper(1, "(1 + 0.05*t)", **LAST_PERIOD), copper(1, **LAST_PERIOD)),
    "space alone": ("space alone", heated(time=STEPS, mesh={"tolerance": 0.01}), heated(time=STEPS)),
    "probe in nothing": ("no field", probed([2, 0]), probed([0.5, 0])),
    "values that jump": ("different values", covered(0.5, value=2), covered(0.5)),
    "overlap": ("overlap", overlapping(["all", "half"]), overlapping(["half"])),
}


@pytest.mark.parametrize(("word", "earns", "does_not"), CASES.values(), ids=CASES.keys())
def test_warning(solve, word, earns, does_not):
    assert len(warnings_with(solve(earns), word)) == 1
    assert warnings_with(solve(does_not), word) == []


def test_adaptivity_says_which_limit_stopped_it(solve):
    result = solve(heated(size=0.2, mesh={"tolerance": 1e-7}), "--max-nodes", 2000)
    assert result["mesh"]["nodes"] <= 2000
    assert result["estimate"]["relative_error"] == result["estimate"]["history"][-1]["relative_error"] > 1e-7
    assert "--max-nodes" in warnings_with(result, "stopped short")[0]


def test_reduced_stepping_that_falls_back_says_so(solve):
    job = heated(size=0.2, time=STEPS, method={"stepping": "reduced"})
    job["regions"]["rod"]["source"] = "sin(40*x*t)"
    result = solve(job)
    assert result["method"]["stepping"] == "direct"
    assert warnings_with(result, "stepped directly")


def test_touching_irons_keep_their_other_results(solve):
    result = solve(two_irons(0))
    assert result["regions"]["a"]["force"] == [[None, None]]
    assert last(result, "regions.a.energy") == near(last(result, "regions.b.energy"), 0.05)


def rod(physics, region, **keys):
    return {"physics": physics, "shapes": [disc("rod", 1)], "regions": {"rod": region}, "mesh": COARSE, **keys}


GROUNDED = {"boundaries": volts(rod=0)}
TWO_CABLES = [disc("s1", 1), wire("c1", 0.5), disc("s2", 1, 3), wire("c2", 0.5, 3)]

# A job, where its fault lies, and the words that tell of it.
REFUSALS = {
    "no voltage": (rod("electric", {}, exterior=False), "", ["voltage"]),
    "net charge": (rod("electric", {"charge_density": 1}), "/exterior", ["charge", '"log"']),
    "net current": (
        rod("magnetic", {"current": 1}, exterior={"far_field": "neutral"}),
        "/exterior",
        ["current", "log"],
    ),
    "short": (charged(wire("b", 1, -1)), "/boundaries", ["short"]),
    "short in time": (charged(wire("b", 1, -1), boundaries=volts(a="t", b=0), time=STEPS), "/boundaries", ["short"]),
    "regime": (rod("electric", {"conductivity": 1}, **GROUNDED), "", ["regime", "resistive"]),
    "permittivity": (rod("electric", {"permittivity": "x"}, **GROUNDED), "/regions/rod/permittivity", ["positive"]),
    "permeability": (rod("magnetic", {"permeability": "x"}), "/regions/rod/permeability", ["positive"]),
    "conductivity": (rod("magnetic", {"conductivity": "x"}), "/regions/rod/conductivity", ["zero or more"]),
    "radius": (rod("magnetic", {"current": 1}, exterior={"radius": 0.9}), "/exterior/radius", ["capacity"]),
    "open symmetry line": (
        rod("electric", {}, boundaries={"rod": {"flux": 0}}, exterior={}),
        "/boundaries/rod",
        ['"exterior": false'],
    ),
    "covered": (covered(1), "/boundaries/first", ["covered"]),
    "no signal": (charged(ROUND, output={"transmission_line": {"ground": ["a", "b"]}}), "/output", ["ground"]),
    "no return": (
        electric(
            TWO_CABLES,
            boundaries=volts(s1=0, c1=1, s2=0, c2=1),
            exterior=False,
            output={"transmission_line": {"ground": "s1"}},
            mesh=COARSE,
        ),
        "/output/transmission_line",
        ["return"],
    ),
}


@pytest.mark.parametrize(("job", "pointer", "words"), REFUSALS.values(), ids=REFUSALS.keys())
def test_refusal(refuse, job, pointer, words):
    (error,) = refuse(job)["errors"]
    assert error["pointer"].startswith(pointer)
    assert [word for word in words if word not in error["detail"]] == [], error["detail"]


@pytest.mark.parametrize("transfer, spoilt", [(1e10, False), (1e20, True)])
def test_a_huge_transfer_has_the_right_flux_or_a_warning(solve, transfer, spoilt):
    result = solve(
        {
            "shapes": [{"name": "plate", "rectangle": {"from": [0, 0], "to": [1, 1]}}],
            "mesh": {"kind": "grid", "size": 0.1},
            "regions": {"plate": {"source": 1}},
            "boundaries": {"plate": {"transfer": transfer, "ambient": 20}},
        }
    )
    assert any("rounding spoils" in warning for warning in result["warnings"]) == spoilt
    assert spoilt or result["boundaries"]["plate"]["flux"][0] == pytest.approx(-1, rel=1e-3)
