"""Ways to damage bytes, words, JSON and zip archives. Each takes its chances from the `Random` that it is given."""

import copy
import io
import json
import re
import zipfile

MANY = (2, 7, 300, 20_000)
NUMBERS = (0, 1, -1, 2, 255, 999, 2000, 86_400, 10**7, 2**31 - 1, 2**31, 2**62, 2**63, -(2**63), 10**30, 10**400)
FRACTIONS = (0.0, -0.0, 5e-324, 1e-300, 1e-9, 0.01, 0.5, -0.5, 999.9, -999.9, 86_400.0, 99_999.0, -99_999.0, 1e308)
NOT_FINITE = (float("nan"), float("inf"), float("-inf"))
TEXTS = (
    *("", " ", "\0", "a\0b", "\x1b[2J", "\r\n", "\x85", "\ud800", "\uffff", "\u202eab", "é", "e\u0301", "😀", "²", "٣"),
    *("{0}", "%s", "=1+1", "<b>", "../x", "'", '"', "off", "NaN", "1e999", "x" * 200, "x" * 100_000, "9" * 5000),
)
TIMES = (
    *("0001-01-01T00:00:00+23:59", "1600-01-01T00:00:00Z", "1969-12-31T23:59:59Z", "1971-01-01T00:00:00Z"),
    *("2016-03-12T00:00:00Z", "2026-03-11T12:59:00-00:00", "2026-03-11T12:00:00", "2026-03-12T11:00:00+23:59"),
    *("2999-01-01T00:00:00Z", "9000-01-01T00:00:00Z", "9999-12-31T23:59:59-23:59"),
)
DAYS = ("0001-01-01", "1971-01-01", "2026-03-11", "2026-02-30", "2999-01-01", "9999-12-31")
_DEEP = "nested too deeply for the json module to write"


def damaged_bytes(chance, content):
    for _edit in range(chance.choice((1, 1, 1, 2, 8))):
        start = chance.randrange(min(len(content), chance.choice((128, 2**30))) + 1)  # headers are at the start
        end = start + chance.choice((1, 1, 4, 64))
        before, part, after = content[:start], content[start:end], content[end:]
        content = chance.choice(
            (
                before,
                before + after,
                before + part * chance.choice(MANY) + after,
                before + bytes(byte ^ 1 for byte in part) + after,
                before + chance.randbytes(len(part)) + after,
                before + chance.choice((b"\0", b"\xff")) * len(part) + after,
                content + part,
            )
        )
    return content


def damaged_words(chance, text, words, word=r"[^\s,;]+|[\s,;]"):
    """Replaces, drops or repeats some of the text's words or lines. `words` are those that its format knows."""
    for _edit in range(chance.choice((1, 1, 1, 2, 4))):
        found = list(re.finditer(chance.choice((word, word, word, r".*\n")), text[:20_000]))
        if not found:
            break
        start, end = chance.choice(found[: chance.choice((40, len(found)))]).span()
        old = text[start:end]
        new = chance.choice((chance.choice(words), chance.choice(words), str(any_scalar(chance))))
        often = chance.choice(MANY)
        repeated = chance.choice((old, new))[:200] * often
        if chance.random() < 0.15 and len(new) < 50 and len(text) < 20_000:
            text = text.replace(old, new)
        else:
            text = text[:start] + chance.choice((new, new, new, old + new, "", repeated)) + text[end:]
    return text


def any_scalar(chance):
    return chance.choice(chance.choice((NUMBERS, FRACTIONS, NOT_FINITE, TEXTS, TIMES, DAYS, (None, True, False))))


def damaged_tree(chance, tree, words):
    """Returns a copy of a JSON value with a few changes. Each kind of place is as likely as any other."""
    tree = copy.deepcopy(tree)
    for _edit in range(chance.choice((1, 1, 1, 2, 3))):
        kinds = {}
        for kind, holder, key in _places(tree):
            kinds.setdefault(kind, []).append((holder, key))
        places = chance.choice(list(kinds.values()))
        holder, key = chance.choice(places)
        if chance.random() < 0.6:
            value = _of_the_same_type(chance, holder[key], words)
            for holder, key in chance.choice(([(holder, key)], places)):  # noqa: B020 - one place, or all of its kind
                holder[key] = value
        elif chance.random() < 0.25:
            del holder[key]
        else:
            holder[key] = chance.choice((any_scalar(chance), any_scalar(chance), None, [], {}, [holder[key]], _DEEP))
    return tree


def json_bytes(tree):
    return json.dumps(tree).replace(f'"{_DEEP}"', "[" * 5000 + "]" * 5000).encode()


def _places(value, kind=()):
    if isinstance(value, dict | list):
        for key in list(value)[:50] if isinstance(value, dict) else range(min(len(value), 50)):
            inner = (*kind, key if isinstance(value, dict) else 0)
            yield inner, value, key
            yield from _places(value[key], inner)


def _of_the_same_type(chance, value, words):
    """A value of the right type gets past the first check."""
    match value:
        case bool():
            return not value
        case int():
            return chance.choice((value + 1, value - 1, *NUMBERS))
        case float():
            return chance.choice((-value, *FRACTIONS, *NOT_FINITE))
        case str() if re.match(r"\d{4}-\d\d-\d\d", value):
            return chance.choice(TIMES if "T" in value else DAYS)
        case str():
            alike = [word for word in words if len(word) == len(value)]
            return chance.choice(chance.choice((TEXTS, words, alike or words, [value + text for text in TEXTS])))
        case list():
            often = min(chance.choice(MANY), 2_000_000 // len(json.dumps(value)))
            return chance.choice((value[:1], value[1:], value[::-1], value * often, [0] * often, [{}] * often))
        case dict():
            extra = {chance.choice((*TEXTS, *words)): any_scalar(chance)}
            return chance.choice(({}, value | extra, value | extra, dict.fromkeys(map(str, range(MANY[-1])), 0)))
    return chance.choice((any_scalar(chance), chance.choice(words), [1, 1]))


def members_of(archive):
    with zipfile.ZipFile(io.BytesIO(archive)) as packed:
        return {name: packed.read(name) for name in packed.namelist()}


def zipped(members, method=zipfile.ZIP_DEFLATED):
    """A member is bytes, or a list of pieces, so that a vast one need never be in memory."""
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", method, compresslevel=1) as packed:
        for name, content in members.items():
            with packed.open(name, "w") as member:
                member.writelines([content] if isinstance(content, bytes) else content)
    return archive.getvalue()
