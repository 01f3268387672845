"""Finds a participant or a plant from part of its name, typed with or without marks."""

import unicodedata

from api.tasks.caller import Viewpoint
from domain.errors import Refusal
from domain.facts.registry import MeterRegistered, PlantRegistered, UnitRegistered
from domain.messages import Message, some_of

MOST_SUBJECTS = 200


def without_marks(text: str) -> str:
    letters = unicodedata.normalize("NFD", text.casefold().replace("đ", "d"))
    return " ".join("".join(letter for letter in letters if not unicodedata.combining(letter)).split())


def party_names(viewpoint: Viewpoint) -> dict[str, str]:
    """Every participant, since their names are public, and the plants that the caller follows."""
    plants = viewpoint.context.records(PlantRegistered, viewpoint.position)
    own = {plant.plant: plant.name for plant in plants if viewpoint.party in ("", plant.owner)}
    return own | viewpoint.participants()


def subjects_meant(viewpoint: Viewpoint, typed: str) -> list[str]:
    """For a search: an id in any letter case, or part of a name. A plant brings its units and meters with it."""
    context = viewpoint.context
    units = {unit.unit: unit.plant for unit in context.records(UnitRegistered, viewpoint.position)}
    meters = {meter.meter: meter.subject for meter in context.records(MeterRegistered, viewpoint.position)}
    names = party_names(viewpoint)
    wanted = without_marks(typed)
    found = {known for known in (*names, *units, *meters) if without_marks(known) == wanted}
    found = found or {party for party, name in names.items() if wanted in without_marks(name)}
    found |= {unit for unit, plant in units.items() if plant in found}
    found |= {meter for meter, subject in meters.items() if subject in found}
    if len(found) > MOST_SUBJECTS:
        raise Refusal(Message("search.too_wide", "{text!r} matches too many names. Type more of it.", text=typed[:60]))
    return sorted(found | {typed.strip()})


def party_meant(viewpoint: Viewpoint, typed: str) -> str:
    """An id stands for itself. So does text that matches nobody, which the task then refuses in its own words."""
    names = party_names(viewpoint)
    if (typed := typed.strip()) in names:
        return typed
    wanted = without_marks(typed)
    exact = [party for party, name in names.items() if wanted in (without_marks(party), without_marks(name))]
    found = exact or [party for party, name in names.items() if wanted in without_marks(name)]
    if len(found) > 1:
        several = Message("party.ambiguous", "{text!r} could be any of {parties}. Type more of the name.")
        raise Refusal(several.filled(text=typed[:60], parties=some_of([f"{names[each]} ({each})" for each in found])))
    return found[0] if found else typed
