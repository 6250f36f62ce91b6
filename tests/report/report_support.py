import html
import re

import fairpick as fp

PEOPLE, THINGS = ["Ann", "Bo", "Cy", "Dev"], ["piano", "car", "desk", "clock", "rug", "lamp"]


def allocated(values, bundles, **terms):
    instance = fp.Instance(values, PEOPLE[: len(values)], THINGS[: len(values[0])], **terms)
    return fp.Allocation(instance, bundles)


def flat(result):
    return " ".join(str(result).split())


def words(markup):
    markup = re.sub("<style>.*?</style>", "", markup, flags=re.S)
    return flat(html.unescape(re.sub("<[^>]*>", " ", markup)))


def section(page, name):
    """The words of one section."""
    [markup] = re.findall(f'<section id="{name}">(.*?)</section>', page, re.S)
    return words(markup)
