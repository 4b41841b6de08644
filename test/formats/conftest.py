from datetime import datetime, timedelta, timezone

import pytest

from ahasp_planner import read_tasks


@pytest.fixture
def read_list():
    """Read a task list from text or bytes. It starts at 06:00 on 15 March 2027, in UTC+1."""

    def read(content, name="tasks.csv", **options):
        data = content.encode() if isinstance(content, str) else content
        start = datetime(2027, 3, 15, 6, tzinfo=timezone(timedelta(hours=1)))
        return read_tasks(name, start, data=data, **options)

    return read
