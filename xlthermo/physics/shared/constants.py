"""Constants of nature and of convention."""

from xlthermo.physics.shared.quantities import ABSOLUTE_ZERO

KELVIN = -ABSOLUTE_ZERO
GRAVITY = 9.80665  # m/s²
STEFAN_BOLTZMANN = 5.670374419e-8  # W/(m²·K⁴)
ATMOSPHERE = 0.101325  # MPa
GAS_CONSTANT = 8314.46  # J/(kmol·K)
AIR_MOLAR_MASS = 28.965  # kg/kmol
