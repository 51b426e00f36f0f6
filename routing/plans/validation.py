"""Puts pydantic's validation errors into plain words."""

from typing import Any

from pydantic import ValidationError

from routing.reading.limits import TOO_DEEP


def first_fault(error: ValidationError) -> str:
    """Describes a validation error's first fault by its field and its rule.

    It never gives the value, which may be where someone lives.
    """
    faults = error.errors()
    # A misspelt field is also a missing one, and its own name says more.
    fault = next((each for each in faults if each["type"] == "extra_forbidden"), faults[0])
    field = ".".join(map(str, fault["loc"]))[:100]
    return f"{field}: {fault_rule(fault)}" if field else fault_rule(fault)


def fault_rule(fault: Any) -> str:
    """Returns the rule that one of pydantic's faults says was broken."""
    if fault["type"] == "extra_forbidden":
        return "there is no such field"
    if fault["type"] in ("too_long", "string_too_long"):
        return f"over the limit of {fault['ctx']['max_length']:,}"
    if fault["type"] == "json_invalid" and "recursion limit" in fault["msg"]:
        return f"the request {TOO_DEEP}"
    if fault["type"] == "union_tag_not_found":
        return f"the field {fault['ctx']['discriminator']} is missing"
    if fault["type"] == "union_tag_invalid":
        return f"{fault['ctx']['discriminator']} must be one of {fault['ctx']['expected_tags']}"
    rule = fault["msg"].removeprefix("Value error, ")
    return rule[0].lower() + rule[1:]
