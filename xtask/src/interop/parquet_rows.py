"""Shows rows in one spelling, whichever engine read them."""

from datetime import date, datetime, timezone


def spell(value):
    if isinstance(value, list):
        return "[" + ",".join(map(spell, value)) + "]"
    if isinstance(value, datetime):
        return "moment:" + value.astimezone(timezone.utc).isoformat()
    if isinstance(value, date):
        return "date:" + value.isoformat()
    return ascii(value)


def show(names, rows):
    print(*names)
    for row in rows:
        print(*map(spell, row))
