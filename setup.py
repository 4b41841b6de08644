"""Builds the compiled cores. `package.xml` holds the version, and `setup.cfg` the rest."""

import re
from pathlib import Path
from xml.etree import ElementTree

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py

# The examples, and all it takes to build the messages later if ROS turns out to be there.
SHARED_FOLDERS = ("cmake", "config", "launch", "msg", "srv")
SHARED_FILES = ("CMakeLists.txt", "package.xml")


class BuildCore(build_ext):
    """Keeps the generated C out of the source tree, which under colcon is not ours to write in."""

    def build_extensions(self) -> None:
        import Cython
        from Cython.Build import cythonize

        for extension in self.extensions:
            if Cython.__version__.startswith("0."):
                extension.sources = [self._for_old_cython(Path(extension.sources[0]))]
            (generated,) = cythonize([extension], build_dir=self.build_temp, quiet=True)
            extension.sources = generated.sources
            extension.extra_compile_args = generated.extra_compile_args
        super().build_extensions()

    def _for_old_cython(self, module: Path) -> str:
        """Ubuntu 22.04's has no word for `noexcept`, its default, and wants `nogil` first."""
        from Cython.Compiler.ExprNodes import StringNode

        StringNode.nogil_check = None  # it takes a struct's field names for Python strings
        for source in (module, *module.parent.glob("core/*.pxi")):
            text = source.read_text(encoding="utf-8").replace(" noexcept", "")
            copy = Path(self.build_temp, "old", source)
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_text(re.sub(r"( except\?? \S+) nogil", r" nogil\1", text), encoding="utf-8")
        return str(Path(self.build_temp, "old", module))


class BuildWithSharedFiles(build_py):
    def run(self) -> None:
        super().run()
        if not getattr(self, "editable_mode", False):
            inside = (path for folder in SHARED_FOLDERS for path in Path(folder).glob("*.*"))
            for source in (*map(Path, SHARED_FILES), *inside):
                target = Path(self.build_lib, "ahasp_planner", "share", source)
                self.mkpath(str(target.parent))
                self.copy_file(str(source), str(target))


setup(
    version=ElementTree.parse("package.xml").findtext("version"),
    ext_modules=[
        Extension(f"ahasp_planner.{package}._core", [f"ahasp_planner/{package}/_core.pyx"])
        for package in ("search", "traffic")
    ],
    cmdclass={"build_ext": BuildCore, "build_py": BuildWithSharedFiles},
)
