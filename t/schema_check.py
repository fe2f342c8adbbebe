#!/usr/bin/python3
"""Checks files against a schema, more strictly than it asks: it must list each of their keys."""
import json
import sys

import jsonschema


def close(schema):
    if isinstance(schema, dict):
        for part in list(schema.values()):
            close(part)
        if "properties" in schema and "type" in schema:
            schema["additionalProperties"] = False
    return schema


with open(sys.argv[1]) as file:
    schema = close(json.load(file))
jsonschema.Draft202012Validator.check_schema(schema)
for path in sys.argv[2:]:
    with open(path) as file:
        for error in jsonschema.Draft202012Validator(schema).iter_errors(json.load(file)):
            sys.exit(f"{path}: {error.json_path}: {error.message}")
