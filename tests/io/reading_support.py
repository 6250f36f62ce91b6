"""Reading text or bytes as a file, and what comes of it."""

import io
import warnings

import pytest

import fairpick as fp

ESTATE = fp.Instance([[34, 14, 8], [10, 36, 22]], ["Ann", "Bo"], ["piano", "car", "desk"])


def as_file(content):
    return io.BytesIO(content.encode() if isinstance(content, str) else content)


def with_warnings(function, *arguments, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = function(*arguments, **options)
    assert all(warning.category is fp.FairpickWarning for warning in caught)
    return result, [str(warning.message) for warning in caught]


def read(content, *expected_warnings, **options):
    """The instance, which must come with exactly one warning for each fragment given."""
    instance, messages = with_warnings(fp.read, as_file(content), **options)
    assert len(messages) == len(expected_warnings), messages
    for fragment, message in zip(expected_warnings, messages, strict=True):
        assert fragment in message
    return instance


def values_of(instance):
    rows = zip(instance.agents, instance.values, strict=True)
    return {agent: dict(zip(instance.objects, row, strict=True)) for agent, row in rows}


def refusal(content, **options):
    with pytest.raises(fp.InputError) as caught:
        fp.read(as_file(content), **options)
    assert "\n" not in str(caught.value)
    return str(caught.value)
