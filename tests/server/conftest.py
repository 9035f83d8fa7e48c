from contextlib import ExitStack

import pytest
from harness import Daemon


@pytest.fixture
def serve(tmp_path):
    """Starts a daemon with the given flags, and stops it after the test."""
    with ExitStack() as daemons:
        yield lambda *flags, **options: daemons.enter_context(Daemon(tmp_path, *flags, **options))


@pytest.fixture(scope="module")
def daemon(tmp_path_factory):
    """A daemon for the tests that leave nothing running."""
    with Daemon(tmp_path_factory.mktemp("daemon"), "--workers", 2) as shared:
        yield shared
