"""An instance alone in a .json file."""

from pathlib import Path

import orjson
from pydantic import TypeAdapter, ValidationError

from sim.errors import InputError
from sim.files.saving import save
from sim.formats.reading import BENCHMARK_CUT_OFF, ON_DEMAND, Reading
from sim.log.instance_data import InstanceData, data_of, instance_from
from sim.log.versions import Upgrade, VersionError, version_needed
from sim.model.instance import Instance


def json_of(instance: Instance) -> bytes:
    version = version_needed(instance)
    content = {"instance_version": version, **data_of(instance)}
    return orjson.dumps(content, option=orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_APPEND_NEWLINE)


def is_native(text: str) -> bool:
    return text.lstrip().startswith("{")


def read_native(text: str, path: Path) -> Reading:
    try:
        content = orjson.loads(text)
        if "instance_version" not in content:
            raise InputError(f"{path}: is JSON without instance_version, so not a dvrplab instance")
        upgrade = Upgrade(content["instance_version"], "instance", "instance_version")
        data = TypeAdapter(InstanceData).validate_python(content)
    except VersionError as error:
        raise InputError(f"{path}: {error}") from None
    except orjson.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: is cut off, or is not JSON") from None
    except ValidationError as error:
        fault = error.errors()[0]
        raise InputError(f"{path}: {'.'.join(map(str, fault['loc']))}: {fault['msg']}") from None
    try:
        data = upgrade.instance(data)
    except VersionError as error:
        raise InputError(f"{path}: the instance is damaged ({error})") from None
    day = instance_from(data, path)
    return Reading(day, "dvrplab instance", ON_DEMAND if day.has_pairs else BENCHMARK_CUT_OFF)


def write_native(instance: Instance, path: Path) -> None:
    save(path, json_of(instance))
