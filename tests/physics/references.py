"""The examples' reference values, each by a closed form or a method that shares nothing with the solver."""

import numpy as np
from drawing import EPS0, MU0
from scipy import optimize, special


def thin_plates(width, gap):
    """The capacitance of two strips, one above the other, by their conformal map."""

    def aspect(m):
        k, e = special.ellipk(m), special.ellipe(m)
        angle = np.arcsin(np.sqrt((k - e) / (m * k)))
        return 2 / np.pi * (k * special.ellipeinc(angle, m) - e * special.ellipkinc(angle, m))

    m = optimize.brentq(lambda m: aspect(m) - width / gap, 0.01, 1 - 1e-14, xtol=1e-15)
    return EPS0 * special.ellipk(m) / special.ellipk(1 - m)


def cores_in_a_sheath(centres, radius, sheath, permittivity, charges=48):
    """The cores' Maxwell matrix, by line charges inside them and their images in the sheath."""
    circle = np.exp(2j * np.pi * np.arange(charges) / charges)
    sources = np.concatenate([centre + 0.6 * radius * circle for centre in centres])
    points = np.concatenate([centre + radius * circle for centre in centres])[:, None]
    green = np.log(np.abs(sheath**2 - points * sources.conj()) / (sheath * np.abs(points - sources)))
    of_core = np.kron(np.eye(len(centres)), np.ones((charges, 1)))
    return 2 * np.pi * permittivity * EPS0 * of_core.T @ np.linalg.solve(green, of_core)


def joint_after_reversal(radii, permittivities, conductivities, volts, t):
    """The voltage between two layers, a time t after a settled cable has gone from +volts to -volts."""
    shape = 1 / np.log(np.divide(radii[1:], radii[:-1]))
    c, g = EPS0 * shape * permittivities, shape * conductivities
    settled, step = volts * g[0] / g.sum(), 2 * volts * c[0] / c.sum()
    return -settled + (2 * settled - step) * np.exp(-t * g.sum() / c.sum())


def bar_pair_resistance(thickness, height, gap, conductivity, frequency, cells=(12, 20)):
    """The AC resistance of one of two bars with opposite currents, by filaments in its upper half."""

    def with_filaments(nx, ny):
        dx, dy = thickness / nx, height / 2 / ny
        x, y = np.meshgrid(gap / 2 + dx * (np.arange(nx) + 0.5), dy * (np.arange(ny) + 0.5))
        x, y = x.ravel(), y.ravel()

        def primitive(u, v):
            u, v = np.abs(u), np.abs(v)
            logs = (6 * u**2 * v**2 - u**4 - v**4) / 48 * np.log(np.maximum(u**2 + v**2, 1e-300))
            return logs + u * v * (u**2 * np.arctan2(v, u) + v**2 * np.arctan2(u, v)) / 6 - 25 / 48 * u**2 * v**2

        def mean_log_distance(u, v):
            second = [(-1, 1), (0, -2), (1, 1)]
            return sum(a * b * primitive(u + i * dx, v + j * dy) for i, a in second for j, b in second) / (dx * dy) ** 2

        logs = sum(
            sign * mean_log_distance(x[:, None] - sign * x, y[:, None] - half * y)
            for sign in (1, -1)
            for half in (1, -1)
        )
        impedance = np.eye(x.size) / (conductivity * dx * dy) - 1j * frequency * MU0 * logs
        return (1 / (2 * np.linalg.solve(impedance, np.ones(x.size)).sum())).real

    coarse, fine = with_filaments(cells[0] // 2, cells[1] // 2), with_filaments(*cells)
    return fine + (fine - coarse) / 3


def field_in_a_tube(inner, outer, conductivity, t, terms=24):
    """The share of a switched-on field in the bore: Bessel functions, transformed back along Talbot's contour."""
    angle = np.pi * (2 * np.arange(terms) + 1 - terms) / terms
    s = terms / t * (0.5017 * angle / np.tan(0.6407 * angle) - 0.6122 + 0.2645j * angle)
    slope = 0.5017 / np.tan(0.6407 * angle) - 0.5017 * 0.6407 * angle / np.sin(0.6407 * angle) ** 2 + 0.2645j
    a, b = (radius * np.sqrt(s * MU0 * conductivity) for radius in (inner, outer))
    share = 2 / (a**2 * (special.iv(0, b) * special.kv(2, a) - special.kv(0, b) * special.iv(2, a)))
    return (np.sum(np.exp(s * t) * share / s * slope) / (1j * t)).real
