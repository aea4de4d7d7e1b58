"""The grouping of the functions for menus and lists."""

from xlthermo.core.relation import Relation
from xlthermo.functions import all_functions, find, groups


def test_every_function_is_in_one_group_with_steam_first_and_the_courses_last():
    functions = all_functions(optional=True)
    grouped = groups.grouped(functions)
    assert sorted(f.name for own in grouped.values() for f in own) == sorted(
        f.name for f in functions
    )
    first, *_, courses, norms = grouped
    assert find("STEAM_H_PT") in grouped[first]
    assert find("ECONOMIC_THICKNESS") in grouped[courses]
    assert find("REQUIRED_R") in grouped[norms]
    assert "1993" in norms.title
    assert len(grouped) <= 12


def test_the_functions_that_are_named_exist_and_the_everyday_ones_are_not_set_apart():
    assert all(map(find, groups._SET_APART))
    assert not any(groups.group_of(find(name)).note for name in groups.EVERYDAY)


def test_an_unlisted_topic_comes_before_those_that_are_set_apart():
    new = Relation("NEW_ONE", lambda: 0, "A new topic", "m", (), True, False)
    grouped = groups.grouped([find("REQUIRED_R"), new, find("STEAM")])
    assert [group.title for group in grouped][1] == "Other"
