"""An instance alone in a .json file."""

from pathlib import Path

import orjson
from pydantic import TypeAdapter, ValidationError

from sim.errors import InputError
from sim.files.saving import save
from sim.formats.reading import BENCHMARK_CUT_OFF, Reading
from sim.log.instance_data import InstanceData, data_of, instance_from
from sim.model.instance import Instance

FILE_VERSION = 1


def json_of(instance: Instance) -> bytes:
    content = {"instance_version": FILE_VERSION, **data_of(instance)}
    return orjson.dumps(content, option=orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_APPEND_NEWLINE)


def is_native(text: str) -> bool:
    return text.lstrip().startswith("{")


def read_native(text: str, path: Path) -> Reading:
    try:
        content = orjson.loads(text)
        if (version := content.get("instance_version")) != FILE_VERSION:
            raise InputError(
                f"{path}: instance_version is {version}, and this dvrplab reads {FILE_VERSION}"
            )
        data = TypeAdapter(InstanceData).validate_python(content)
    except orjson.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: is cut off, or is not JSON") from None
    except ValidationError as error:
        fault = error.errors()[0]
        raise InputError(f"{path}: {'.'.join(map(str, fault['loc']))}: {fault['msg']}") from None
    return Reading(instance_from(data, path), "dvrplab instance", BENCHMARK_CUT_OFF)


def write_native(instance: Instance, path: Path) -> None:
    save(path, json_of(instance))
