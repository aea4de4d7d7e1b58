"""IAPWS-IF97 in MPa, °C and kJ. `lookup` is the checked entrance; the rest trusts its arguments."""
