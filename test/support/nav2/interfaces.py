"""Builds the stand-in interface packages, once, where the real ones are not installed."""

import fcntl
import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

HERE = Path(__file__).parent
PACKAGES = ("nav2_msgs", "tf2_msgs")
CMAKE = """
cmake_minimum_required(VERSION 3.21)
project({name})
foreach(package ament_cmake rosidl_default_generators geometry_msgs nav_msgs std_msgs)
  find_package(${{package}} REQUIRED)
endforeach()
file(GLOB interfaces RELATIVE "${{PROJECT_SOURCE_DIR}}" msg/* action/*)
rosidl_generate_interfaces({name} ${{interfaces}} DEPENDENCIES geometry_msgs nav_msgs std_msgs)
get_directory_property(imported IMPORTED_TARGETS)
list(FILTER imported INCLUDE REGEX "__rosidl_generator_py$")
foreach(target IN LISTS imported)  # the wheels name folders of the machine that built them
  get_target_property(folders ${{target}} INTERFACE_INCLUDE_DIRECTORIES)
  if(folders)
    list(FILTER folders EXCLUDE REGEX "^/opt/python/")
    set_target_properties(${{target}} PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "${{folders}}")
  endif()
endforeach()
ament_package()
"""
MANIFEST = """<package format="3"><name>{name}</name><version>0.0.0</version>
<description>A stand-in</description><maintainer email="nobody@example.com">nobody</maintainer>
<license>none</license><buildtool_depend>ament_cmake</buildtool_depend>
<member_of_group>rosidl_interface_packages</member_of_group></package>
"""


def environment():
    """The variables with which a child process can import the packages."""
    folders = {"PYTHONPATH": [], "LD_LIBRARY_PATH": []}
    for name in PACKAGES:
        if not find_spec(name):
            prefix = built(HERE / name)
            folders["PYTHONPATH"].append(next(prefix.glob(f"**/{name}/__init__.py")).parents[1])
            folders["LD_LIBRARY_PATH"].append(prefix / "lib")
    return {
        variable: os.pathsep.join(filter(None, (*map(str, paths), os.environ.get(variable))))
        for variable, paths in folders.items()
    }


def built(definitions):
    """The prefix in which a folder with `msg` and `action` is installed as a package."""
    digest = hashlib.sha256(find_spec("rclpy").origin.encode())
    for path in sorted(definitions.glob("*/*")):
        digest.update(path.read_bytes())
    cache = Path(os.environ.get("AHASP_CACHE") or tempfile.gettempdir())
    prefix = cache / f"stand-in-{definitions.name}-{digest.hexdigest()[:12]}"
    with prefix.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not prefix.is_dir():
            partial = prefix.with_suffix(".partial")
            with tempfile.TemporaryDirectory(prefix="ahasp-") as folder:
                shutil.move(_build(definitions, Path(folder)), partial)
            partial.rename(prefix)
    return prefix


def _build(definitions, folder):
    source, build, prefix = (folder / name for name in ("src", "build", "out"))
    shutil.copytree(definitions, source)
    (source / "CMakeLists.txt").write_text(CMAKE.format(name=definitions.name))
    (source / "package.xml").write_text(MANIFEST.format(name=definitions.name))
    options = {
        "BUILD_TESTING": "OFF",
        "CMAKE_INSTALL_PREFIX": prefix,
        "CMAKE_PREFIX_PATH": os.environ["AMENT_PREFIX_PATH"].replace(os.pathsep, ";"),
        "Python3_EXECUTABLE": sys.executable,
    }
    for step in (
        ["-S", source, "-B", build, *(f"-D{key}={value}" for key, value in options.items())],
        ["--build", build, "--target", "install", "--parallel", "2"],
    ):
        done = subprocess.run(["cmake", *step], capture_output=True, text=True)
        assert not done.returncode, done.stdout + done.stderr
    return prefix
