"""Prints `row:code` for each fault that frictionless finds in sales.csv, with pipetab's codes."""

from frictionless import Package

FIELDS = [
    {"name": "id", "type": "integer", "constraints": {"required": True}},
    {"name": "sku", "type": "string", "constraints": {"pattern": r"[A-Z]-\d{3}"}},
    {"name": "qty", "type": "integer", "constraints": {"required": True, "minimum": 1, "maximum": 100}},
    {"name": "price", "type": "number", "constraints": {"minimum": 0}},
    {"name": "country", "type": "string", "constraints": {"enum": ["NO", "SE", "DK"]}},
    {"name": "due", "type": "date", "constraints": {"minimum": "2026-01-01", "maximum": "2026-12-31"}},
    {"name": "placed", "type": "datetime", "constraints": {"unique": True}},
    {"name": "follows", "type": "integer"},
]
SALES = {
    "fields": FIELDS,
    "primaryKey": ["id"],
    "foreignKeys": [
        {"fields": ["sku"], "reference": {"resource": "parts", "fields": ["sku"]}},
        {"fields": ["follows"], "reference": {"resource": "", "fields": ["id"]}},
    ],
}
PARTS = {"fields": [{"name": "sku", "type": "string"}]}


def faults(schema):
    resources = [
        {"name": "sales", "path": "sales.csv", "schema": schema},
        {"name": "parts", "path": "parts.csv", "schema": PARTS},
    ]
    report = Package({"resources": resources}).validate(limit_errors=1_000_000)
    assert not report.errors, report.errors
    return report.tasks[0].errors


def code(error):
    if error.type == "constraint-error":
        return {"required": "null", "pattern": "pattern"}.get(error.note.split('"')[1], "value")
    if error.type == "primary-key":
        return "duplicate" if "the same as" in error.note else "null"
    return {"unique-error": "duplicate", "foreign-key": "broken-reference"}[error.type]


found = {(error.row_number - 1, code(error)) for error in faults(SALES)}

# frictionless has no `unique` over several columns, so they are the key of a second run. Unlike a
# key, `unique` skips the rows with a null.
plain = [{"name": field["name"], "type": field["type"]} for field in FIELDS]
for error in faults({"fields": plain, "primaryKey": ["sku", "price"]}):
    if error.cells[1] and error.cells[3]:
        found.add((error.row_number - 1, code(error)))

print(*(f"{row}:{name}" for row, name in sorted(found)))
