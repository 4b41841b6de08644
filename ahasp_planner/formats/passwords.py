"""A password, which a configuration takes from a file or the environment, and never holds."""

import os

from ahasp_planner.formats.files import reason
from ahasp_planner.formats.node import Node

PASSWORD_KEYS = "password_file", "password_env"
MAX_PASSWORD_BYTES = 65535  # MQTT's own limit


def read_password(node: Node) -> str:
    """No error quotes a value here, for it may be the password itself in the wrong place."""
    file, variable = (node[key] for key in PASSWORD_KEYS)
    if file and variable:
        raise variable.error("give either this or password_file")
    if not file and not variable:
        return ""
    if variable:
        data = os.fsencode(os.environ.get(variable.text(), ""))
    else:
        try:
            with open(file.path(), "rb") as stream:
                data = stream.read(MAX_PASSWORD_BYTES + 1)
        except (OSError, ValueError) as error:
            raise file.error(f"cannot be read: {reason(error)}") from None
    try:
        password = data.decode("utf-8-sig").rstrip("\r\n")
    except UnicodeDecodeError:
        password = ""
    if not password or "\0" in password or len(data) > MAX_PASSWORD_BYTES:
        what = "an environment variable" if variable else "a file"
        raise (variable or file).error(f"must name {what} that holds the password, in UTF-8")
    return password
