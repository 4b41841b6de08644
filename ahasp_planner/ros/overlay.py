"""Builds the messages and node executables where pip, and not colcon, installed the package.

`python -m ahasp_planner.ros.overlay COMMAND` runs a command that can then use them.
"""

import fcntl
import hashlib
import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from importlib.util import find_spec
from pathlib import Path

from ahasp_planner.resources import SHARE

_SOURCES = ("CMakeLists.txt", "package.xml", "cmake", "msg", "srv")
_LINKED = ("config", "launch")  # an edit to these needs no new build
_ACTIVE = "AHASP_OVERLAY"  # set to the overlay's folder in its environment


class RosUnavailable(Exception):
    """ROS cannot be used here. The message says what to do about it."""


def has_rclpy() -> bool:
    return find_spec("rclpy") is not None


def enter() -> None:
    """Return if the messages can be imported. Else build them, and start this program anew."""
    if not has_rclpy():
        raise RosUnavailable("this needs ROS 2: source it, or install ahasp_planner's [ros] extra")
    if find_spec("ahasp_planner.msg") is None:
        if _ACTIVE in os.environ:
            raise RosUnavailable(f"no messages in {os.environ[_ACTIVE]}; delete that folder")
        # The dynamic loader reads LD_LIBRARY_PATH only when a process starts.
        os.execve(sys.executable, sys.orig_argv, environment())


def environment() -> dict[str, str]:
    """This process's environment with the overlay in it, which is built first if need be."""
    home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "ahasp_planner"
    stem, place = f"overlay-{_fingerprint()}", hashlib.sha256(bytes(SHARE)).hexdigest()[:8]
    overlay = Path(os.environ.get("AHASP_CACHE") or home) / f"{stem}-{place}"
    if not overlay.is_dir() or _stale_links(overlay):
        try:
            overlay.parent.mkdir(parents=True, exist_ok=True)
            with open(overlay.parent / "lock", "w") as lock:
                fcntl.flock(lock, fcntl.LOCK_EX)
                if not overlay.is_dir():
                    twin = next(overlay.parent.glob(f"{stem}-{'?' * len(place)}"), None)
                    if twin:
                        _copy(twin, overlay)
                    else:
                        _build(overlay)
                for link, target in _stale_links(overlay).items():
                    if link.is_symlink():
                        link.unlink()
                    else:
                        link.symlink_to(target)
        except OSError as error:
            raise RosUnavailable(f"cannot build the ROS messages: {error}") from None
    python_dir = next(overlay.glob("**/ahasp_planner/msg/__init__.py")).parents[2]
    return _extended(
        {**os.environ, _ACTIVE: str(overlay)},
        AMENT_PREFIX_PATH=(overlay, Path(sys.prefix)),
        LD_LIBRARY_PATH=(overlay / "lib",),
        PYTHONPATH=(python_dir,),
        PATH=(Path(sys.executable).parent,),
    )


def _build(overlay: Path) -> None:
    print("Building the ROS messages, once (up to a minute)", file=sys.stderr, flush=True)
    for compiler in (os.environ.get("CC", "cc"), os.environ.get("CXX", "c++"), "make"):
        if not shutil.which(compiler.split()[0]):
            raise RosUnavailable(f"{compiler} is missing: install build-essential")
    # ROS's generators cannot take a path with a space, so they work on copies and links.
    with tempfile.TemporaryDirectory(prefix="ahasp-") as folder:
        source, build, prefix, python = (Path(folder, n) for n in ("src", "build", "out", "python"))
        for path in _source_files():
            (source / path).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(SHARE / path, source / path)
        for name in _LINKED:
            (source / name).mkdir()
        python.symlink_to(sys.prefix)
        scripts = python / os.path.relpath(Path(sys.executable).parent, sys.prefix)
        env = _extended(
            dict(os.environ),
            AMENT_PREFIX_PATH=(python,),
            PATH=(scripts,),
        )
        cmake = shutil.which("cmake", path=env["PATH"])
        if not cmake:
            raise RosUnavailable("cmake is missing: install cmake")
        options = {
            "AHASP_WITH_PYTHON": "OFF",
            "BUILD_TESTING": "OFF",
            "CMAKE_INSTALL_PREFIX": prefix,
            "CMAKE_PREFIX_PATH": env["AMENT_PREFIX_PATH"].replace(os.pathsep, ";"),
            "Python3_EXECUTABLE": scripts / Path(sys.executable).name,
        }
        for step in (
            ["-S", source, "-B", build, *(f"-D{key}={value}" for key, value in options.items())],
            ["--build", build, "--target", "install", "--parallel", os.cpu_count() or 1],
        ):
            command = [cmake, *map(str, step)]
            done = subprocess.run(
                command, env=env, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
            )
            if done.returncode:
                log = overlay.with_suffix(".log")
                log.write_bytes(done.stdout)
                raise RosUnavailable(f"building the ROS messages failed; see {log}")
        # With no __init__.py, the generated package cannot hide the real one, which extends to it.
        for generated in prefix.glob("**/ahasp_planner/__init__.py"):
            generated.unlink()
        _copy(prefix, overlay)


def _copy(built: Path, overlay: Path) -> None:
    """It may have been built for another checkout, whose links are left out."""
    partial = overlay.with_suffix(".partial")
    shutil.rmtree(partial, ignore_errors=True)
    shutil.copytree(built, partial, symlinks=True)
    for name in _LINKED:
        for link in (partial / "share" / "ahasp_planner" / name).glob("*.*"):
            link.unlink()
    partial.rename(overlay)


def _stale_links(overlay: Path) -> dict[Path, Path]:
    """The links that are missing or left over, each with its target.

    Each file has its own, since `ros2 launch` does not search a folder that is a link.
    """
    share = overlay / "share" / "ahasp_planner"
    wanted, present = (
        {Path(name, file.name) for name in _LINKED for file in (root / name).glob("*.*")}
        for root in (SHARE, share)
    )
    return {share / path: SHARE / path for path in wanted ^ present}


def _source_files() -> list[Path]:
    roots = [SHARE / name for name in _SOURCES]
    paths = (path for root in roots for path in (root, *root.rglob("*")))
    return sorted(p.relative_to(SHARE) for p in paths if p.is_file())


def _fingerprint() -> str:
    """Differs whenever the sources, Python or ROS do."""
    rclpy = find_spec("rclpy")
    assert rclpy and rclpy.origin
    tools = (sysconfig.get_config_var("SOABI"), rclpy.origin, os.stat(rclpy.origin).st_mtime_ns)
    digest = hashlib.sha256(repr(tools).encode())
    for path in _source_files():
        digest.update(bytes(path) + (SHARE / path).read_bytes())
    return digest.hexdigest()[:12]


def _extended(env: dict[str, str], **paths: tuple[Path, ...]) -> dict[str, str]:
    for name, folders in paths.items():
        env[name] = os.pathsep.join(filter(None, (*map(str, folders), env.get(name))))
    return env


if __name__ == "__main__":
    try:
        os.execvpe(sys.argv[1], sys.argv[1:], environment() if has_rclpy() else os.environ)
    except (RosUnavailable, OSError) as failure:
        sys.exit(f"cannot run {sys.argv[1]}: {failure}")
    except KeyboardInterrupt:
        sys.exit(130)
