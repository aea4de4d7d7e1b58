import pytest

from xlthermo.errors import UnknownNameError
from xlthermo.functions import all_functions, find, groups, related
from xlthermo.functions.search import look_up, search
from xlthermo.physics.building_tables import building_material


@pytest.mark.parametrize(
    ("query", "name"),
    [
        ("dew point", "DEW_POINT"),
        ("dewpoint", "DEW_POINT"),
        ("точка росы", "DEW_POINT"),
        ("U-value", "ENVELOPE_U"),
        ("boiling point", "STEAM_TSAT"),
        ("vapor pressure", "VAPOUR_PRESSURE"),
        ("steam quality", "STEAM_X_PH"),
        ("head loss", "TUBE_DP"),
        ("Moody", "TUBE_FRICTION"),
        ("fins", "FIN_EFFICIENCY"),
        ("glycol", "FLUID"),
        ("convert", "TO_UNIT"),
        ("calorific value", "FUEL_LHV"),
        ("psychrometric", "HUMID_AIR"),
        ("psych", "HUMID_AIR"),
        ("wet bulb", "HUMID_AIR"),
        ("lagging", "INSULATED_PIPE"),
        ("insulaton", "INSULATED_PIPE"),
        ("personnel protection", "INSULATED_PIPE_THICKNESS"),
        ("specific heat of water", "STEAM"),
        ("oxygen", "EXCESS_AIR"),
        ("ККД котла", "BOILER_EFFICIENCY"),
        ("natural convection", "WALL_FREE_NU"),
        ("weather compensation", "HEATING_CURVE"),
        ("underground pipe", "BURIED_PIPE_R"),
        ("tube bundle", "TUBE_BANK_NU"),
        ("fin fan", "FINNED_BANK_DP"),
        ("Bell-Delaware", "SHELL_BELL"),
        ("plate heat exchanger", "CHEVRON_NU"),
        ("helical", "COIL_NU"),
        ("scrubber", "PACKED_TOWER_DP"),
        ("CHF", "BOILING_CRITICAL_FLUX"),
        ("reboiler", "POOL_BOILING_ALPHA"),
        ("R410A", "FLUID"),
        ("throttling", "STEAM_T_PH"),
        ("humidifier", "HUMID_AIR"),
        ("condensate recovery", "FLASH_STEAM"),
        ("psig", "TO_UNIT"),
        ("gas radiation", "FLUE_GAS_RADIATION_ALPHA"),
        ("stainless steel", "METAL_K"),
        ("aerated concrete", "BUILDING_MATERIAL"),
        ("Kyiv", "CITY_CLIMATE"),
    ],
)
def test_an_everyday_word_finds_the_function(query, name):
    assert name in [function.name for function in search(query)[:10]]


def test_every_word_must_match():
    assert search("steam furlongs") == search("") == search("?") == []
    assert len(search("steam entropy")) < len(search("steam"))


@pytest.mark.parametrize("query", ["NPSH", "Mach", "star", "flow meter", "cavitation", "NOx"])
def test_what_no_function_does_finds_nothing(query):
    assert search(query) == []


def test_a_guess_and_a_passing_mention_are_admitted():
    assert look_up("viscocity").read_as == {"viscocity": "viscosity"}
    assert look_up("wind chill").in_passing
    assert look_up("viscosity")[1:] == ({}, False)


@pytest.mark.parametrize("query", ["pipe heat loss", "insulation", "resistance"])
def test_the_exercises_and_the_old_norms_come_last(query):
    set_apart = [bool(groups.group_of(function).note) for function in search(query)]
    assert set_apart == sorted(set_apart)
    assert set(set_apart) == {False, True}


def test_see_also_is_short_and_chosen():
    def names(name):
        return [function.name for function in related.see_also(find(name))]

    assert names("FLUID") == ["STEAM", "HUMID_AIR"]
    assert names("PIPE_LOSS_IN_AIR") == ["INSULATED_PIPE"]
    assert "INSULATED_PIPE" in names("ECONOMIC_THICKNESS")
    for function in all_functions(lambda_only=True):
        assert function.name not in names(function.name)
        assert len(names(function.name)) <= 6


@pytest.mark.parametrize("name", ["stainless steel", "copper", "granite", "marble", "cork"])
def test_a_material_that_is_not_listed_gets_no_wild_guess(name):
    with pytest.raises(UnknownNameError, match="no known name is like it"):
        building_material(name, "k")


@pytest.mark.parametrize(
    ("typed", "ending"),
    [
        ("minerl wool", "did you mean 'mineral wool'?"),
        ("wool, mineral", "did you mean 'mineral wool'?"),
        ("calcium", "did you mean 'calcium silicate'?"),
        ("old brick", "did you mean 'brick'?"),
        ("mineral salt", "choose from mineral wool, calcium silicate, brick"),
        ("black", "choose from mineral wool, calcium silicate, brick"),
    ],
)
def test_a_name_is_suggested_only_if_it_is_close(typed, ending):
    error = UnknownNameError.among("material", typed, ["mineral wool", "calcium silicate", "brick"])
    assert str(error).endswith(ending)
