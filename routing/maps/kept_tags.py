"""Lists the tags that rules, speeds and delays read. The others are dropped as a map is read."""

from routing.maps.rules.access import ACCESS_KEYS, MODE_KEYS
from routing.maps.rules.borders import IMPLYING_KEYS
from routing.maps.rules.pushing import PUSHING_KEYS
from routing.maps.signs import SIGN_KEYS
from routing.network.profiles import SPEED_KEYS
from routing.network.traits import CONDITION_KEYS, TRAIT_KEYS

_TIMING_KEYS = {"bridge", "tunnel", "incline", "duration", "interval", "driving_side"}
WAY_KEYS = ACCESS_KEYS | SPEED_KEYS | TRAIT_KEYS | CONDITION_KEYS | _TIMING_KEYS
WAY_KEYS |= {"ford", *IMPLYING_KEYS, *PUSHING_KEYS, *SIGN_KEYS}
NODE_KEYS = {"barrier", "highway", "crossing", "ford", "maxwidth", "maxheight", "maxweight"}
NODE_KEYS |= MODE_KEYS
NODE_KEYS |= {f"{key}:conditional" for key in MODE_KEYS}
