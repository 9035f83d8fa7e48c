"""Small jobs for the tests of the command line, the job's keys and the files."""

from drawing import box, disc


def capacitor(**keys):
    """Two electrodes in a square that lies in free space."""
    return {
        "name": "small",
        "parameters": {"v": 1, "a": 5},
        "shapes": [
            box("medium", -2, -2, 2, 2),
            box("left", -1, -1, -0.5, 1, hole=True),
            box("right", 0.5, -1, 1, 1, hole=True),
        ],
        "mesh": {"kind": "grid", "size": 0.5},
        "regions": {"medium": {"diffusion": "a"}},
        "boundaries": {"left": {"value": "-v"}, "right": {"value": "v"}},
        "output": {"probes": {"gap": [0.25, 0]}},
        **keys,
    }


def dipole(**keys):
    """u = x / 2 in the unit disc, and x / (2 r²) around it."""
    return {
        "shapes": [disc("disc", 1)],
        "mesh": {"size": 0.1},
        "exterior": {"flux_jump": "nx"},
        **keys,
    }


def names_in(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file()}
