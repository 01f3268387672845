"""What a message calls each rule of the programme."""

from domain.messages import Message
from domain.scheduling.schedule import LimitKind

LIMIT_NAMES: dict[LimitKind, Message] = {
    "standby": Message("limit.standby", "standby called"),
    "cut": Message("limit.cut", "output cut"),
    "reserve": Message("limit.reserve", "reserve required"),
    "zone": Message("limit.zone", "prohibited zone"),
    "shortage": Message("limit.shortage", "load shed"),
    "surplus": Message("limit.surplus", "power with no use"),
    "least_reserve": Message("limit.least_reserve", "least reserve"),
    "group": Message("limit.group", "a group's MW limit"),
    "energy": Message("limit.energy", "a group's energy for the day"),
    "limit": Message("limit.limit", "the unit's least or most MW"),
    "ramp": Message("limit.ramp", "ramp rate"),
    "headroom": Message("limit.headroom", "room kept for reserve"),
    "spinning": Message("limit.spinning", "output needed to hold reserve"),
}
