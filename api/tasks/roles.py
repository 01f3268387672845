"""Who may do a task. Whoever runs a command holds the ledger itself, and so may do all of them."""

from domain.holders import ACCESS_ROLES, AccessRole

Roles = tuple[AccessRole, ...]
PUBLIC: Roles = ()
EVERY_ROLE: Roles = ("operator", "auditor", "regulator", "participant")
"""Every role that reads the market's figures."""
WITH_FEEDS: Roles = ACCESS_ROLES
IMPORTERS: Roles = ("operator", "feed")
OPERATOR: Roles = ("operator",)
INSIDERS: Roles = ("operator", "auditor", "regulator")
"""They read every party's figures (C45 Art. 119)."""
REGULATOR: Roles = ("regulator",)
PARTIES: Roles = ("operator", "participant")
