"""The terms that a JSON document holds beside its values."""

from typing import Any

from fairpick._io.reading import Reading, option, some
from fairpick._io.terms import TERMS, groups_of_conflicts
from fairpick._model.errors import InputError
from fairpick._model.names import quoted

_FAIRPYX_KEYS = {
    "item_capacities": "max_owners",
    "agent_capacities": "max_objects",
    "agent_conflicts": "forbidden",
    "item_conflicts": "clashes",
    "agent_entitlements": "entitlements",
}


def take_terms(document: dict[str, Any], reading: Reading) -> None:
    """Remove the terms from a document. Fairpick's own always apply, and fairpyx's if asked."""
    own = {term: document.pop(term) for term in TERMS if term in document}
    reading.file_terms |= {term: entry for term, entry in own.items() if entry is not None}
    found = {key: document.pop(key) for key in _FAIRPYX_KEYS if key in document}
    found = {key: entry for key, entry in found.items() if entry not in (None, [], {})}
    if found and not reading.terms:
        reading.warn(
            f"the terms in {some(list(found))} were not applied; "
            f"to apply them, use {option('terms', True)}"
        )
        for key in found:
            reading.leave_out("key", key, "holds terms")
        return
    for key, entry in found.items():
        term = _FAIRPYX_KEYS[key]
        if term in reading.file_terms:
            raise InputError(f"{quoted(key)} and {quoted(term)} both give one term")
        if term in ("forbidden", "clashes") and not isinstance(entry, dict):
            raise InputError(f"{quoted(key)} must map each name to a list of objects")
        reading.file_terms[term] = groups_of_conflicts(entry) if term == "clashes" else entry
    # An object that has seats may be missing from everyone's values.
    reading.lists_every_object &= "item_capacities" not in found
