"""The two-dimensional temperature field around buried pipes, by fundamental solutions.

Line sources stand just outside each region, and least squares fits their strengths to the
conditions on the circles. Mirror images keep the ground's surface at 0. Points are complex numbers.
"""

import numpy as np

SOURCES = 48


def ring(centre, radius, count=SOURCES):
    return centre + radius * np.exp(2j * np.pi * np.arange(count) / count)


def losses(pipes, casings, k_insulation, k_soil):
    """W/m from each of `pipes`: (centre, radius, excess temperature, the number of its casing).

    `casings` are (centre, radius), below the real axis.
    """
    groups = [(casing, ring(centre, 0.7 * radius)) for centre, radius, _, casing in pipes]
    groups += [(i, ring(centre, 1.3 * radius)) for i, (centre, radius) in enumerate(casings)]
    groups += [("soil", ring(centre, 0.75 * radius)) for centre, radius in casings]

    def field(region, points, normals=None):
        def kernel(sources):
            gaps = points[:, None] - sources
            return -np.log(abs(gaps)) if normals is None else -(normals[:, None] / gaps).real

        return np.hstack(
            [
                (owner == region) * (kernel(x) - (kernel(x.conj()) if owner == "soil" else 0))
                for owner, x in groups
            ]
        )

    rows, wanted = [], []
    for centre, radius, excess, casing in pipes:
        rows.append(field(casing, ring(centre, radius, 2 * SOURCES)))
        wanted.append(excess)
    for i, (centre, radius) in enumerate(casings):
        points = ring(centre, radius, 2 * SOURCES)
        out = points - centre
        rows.append(field(i, points) - field("soil", points))
        rows.append(field(i, points, out) - k_soil / k_insulation * field("soil", points, out))
        wanted += [0, 0]
    strengths = np.linalg.lstsq(np.vstack(rows), np.repeat(wanted, 2 * SOURCES), rcond=None)[0]
    return 2 * np.pi * k_insulation * strengths.reshape(-1, SOURCES).sum(axis=1)[: len(pipes)]


def twin(t_supply, t_return, t_ground, d_pipe, spacing, d_casing, depth, k_insulation, k_soil):
    """Side by side in one casing."""
    pipes = [
        (side * spacing / 2 - 1j * depth, d_pipe / 2, t - t_ground, 0)
        for side, t in ((-1, t_supply), (1, t_return))
    ]
    return losses(pipes, [(-1j * depth, d_casing / 2)], k_insulation, k_soil)


def pair(t_supply, t_return, t_ground, d_pipe, spacing, d_casing, depth, k_insulation, k_soil):
    """Each in its own casing."""
    centres = [side * spacing / 2 - 1j * depth for side in (-1, 1)]
    pipes = [(centres[i], d_pipe / 2, t - t_ground, i) for i, t in enumerate((t_supply, t_return))]
    return losses(pipes, [(x, d_casing / 2) for x in centres], k_insulation, k_soil)
