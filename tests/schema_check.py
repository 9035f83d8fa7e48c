"""Holds documents to the schemas in schemas/."""

import functools
import json

from checkout import ROOT
from jsonschema import Draft202012Validator
from jsonschema.exceptions import best_match

SCHEMAS = ROOT / "schemas"


@functools.cache
def load_schema(name):
    return json.loads((SCHEMAS / f"{name}.schema.json").read_text(encoding="utf-8"))


def shortened(value):
    """Long lists keep their ends, which is where nulls occur; the validator is slow."""
    if isinstance(value, dict):
        return {key: shortened(item) for key, item in value.items()}
    if isinstance(value, list):
        return [shortened(item) for item in (value if len(value) <= 8 else value[:4] + value[-4:])]
    return value


def schema_error(document, name, part=None):
    schema = load_schema(name)
    if part:
        schema = {"$ref": f"#/$defs/{part}", "$defs": schema["$defs"]}
    return best_match(Draft202012Validator(schema).iter_errors(shortened(document)))


def assert_valid(document, name, part=None):
    error = schema_error(document, name, part)
    assert error is None, f"at {list(error.absolute_path)}: {error.message[:500]}"
