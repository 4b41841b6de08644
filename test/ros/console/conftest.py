import pytest

from support.browser import CHROMIUM, browser
from support.operator import Operator


@pytest.fixture(scope="session")
def tab(tmp_path_factory):
    if not CHROMIUM:
        pytest.skip("there is no chromium on PATH")
    with browser(tmp_path_factory.mktemp("profile")) as page:
        yield page


@pytest.fixture
def operator(tab):
    tab.resize(1280, 900)
    tab.call("Emulation.setTimezoneOverride", timezoneId="Asia/Tokyo")
    yield Operator(tab)
    # Refused and broken requests are logged by the browser itself.
    assert [it for it in tab.problems if "'source': 'network'" not in str(it)] == []
    tab.call("Page.navigate", url="about:blank")
