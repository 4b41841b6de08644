import logging
import signal
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# A shell ignores SIGINT for its background jobs, and the tests of Ctrl-C would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_addoption(parser):
    parser.addoption("--seeds", type=int, default=300, help="how many fault storms to simulate")
    parser.addoption("--floor-seeds", default="0:60", help="from:to, for the storms with traffic")
    parser.addoption("--equipment-seeds", default="0:20", help="from:to, for those with equipment")
    parser.addoption("--rewrite", action="store_true", help="put new answers into the transcripts")
    parser.addoption("--long", action="store_true", help="also run the tests that take long")


if int(pytest.__version__.split(".")[0]) >= 7:

    @pytest.hookimpl(tryfirst=True)
    def pytest_pycollect_makemodule(module_path, parent):
        """launch_testing would import each file first, and one skipped module would skip all."""
        if module_path.parent.name != "launch_files":
            return pytest.Module.from_parent(parent, path=module_path)
        return None

else:  # Ubuntu 22.04's pytest, which has no `pythonpath` setting either
    sys.path.insert(0, str(Path(__file__).parent))

    @pytest.hookimpl(tryfirst=True)
    def pytest_pycollect_makemodule(path, parent):
        if Path(path).parent.name != "launch_files":
            return pytest.Module.from_parent(parent, fspath=path)
        return None


@pytest.fixture(autouse=True)
def loggers_that_propagate():
    """Importing launch makes every later logger keep its records to itself."""
    logging.setLoggerClass(logging.Logger)
    for name in list(logging.root.manager.loggerDict):
        if name.startswith("ahasp_planner"):
            logging.getLogger(name).propagate = True


def pytest_collection_modifyitems(config, items):
    if not config.getoption("long"):
        for item in items:
            if item.get_closest_marker("long"):
                item.add_marker(pytest.mark.skip(reason="takes long: run it with --long"))
