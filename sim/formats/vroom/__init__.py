"""VROOM's JSON problems and solutions."""


def is_vroom(text: str) -> bool:
    is_json = text.lstrip().startswith("{") and '"instance_version"' not in text
    return is_json and '"vehicles"' in text and ('"jobs"' in text or '"shipments"' in text)
