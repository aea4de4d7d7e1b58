"""Simulated students. Each works as its course says, with its formulas, tables and rounding.

A student takes the handout's inputs by name, and yields the answers of each honest way of working.
None calls the package's physics. Where the course prints no method for a result, it is left out.
"""

from tests.classes.students import buildings, conduction, exchangers, labs, pipes, properties

STUDENTS = {
    "building-examples": buildings.examples,
    "buried-pipes": pipes.buried,
    "conduction": conduction.both_problems,
    "economic-insulation": pipes.economic,
    "exchanger": exchangers.sizing_and_rating,
    "exchanger-cost": exchangers.sectional,
    "exchanger-test": exchangers.rig,
    "fluid-properties": properties.by_correlation,
    "gas-turbine": labs.gas_turbine,
    "load-dispatch": labs.dispatch,
    "room": buildings.room,
    "steam-cycle": labs.steam_cycle,
    "wall": buildings.wall,
}


def written_down(answers):
    """To four digits."""
    return {k: x if isinstance(x, str) else float(f"{x:.4g}") for k, x in answers.items()}
