from projections.access import Audience, Ownership, Party
from projections.facts.in_force import Facts


class Visibility(Party):
    def __init__(self, facts: Facts, party: str) -> None:
        Audience.__init__(self, Ownership(facts))
        self.party = party
