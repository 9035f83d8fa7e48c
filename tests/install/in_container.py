"""`make test-container`: builds the image with ENGINE, on BASE if that is set, and uses it across a restart."""

import json
import os
import re
from urllib.error import HTTPError

import pytest
from engines import Buildah, Docker
from processes import eventually
from served import assert_serves_page, fetch, solve_capacitor


@pytest.fixture
def engine(tmp_path):
    name = os.environ["ENGINE"]
    chosen = Buildah(tmp_path) if name == "buildah" else Docker(name)
    yield chosen
    chosen.remove()


def start(engine):
    """Returns the token in the link that it prints."""
    engine.start()
    return eventually(lambda: re.search(r"^open http://\S+#token=(\S+)$", engine.output(), re.MULTILINE), 120)[1]


def test_the_image_keeps_its_token_and_its_jobs(engine):
    engine.build(os.environ.get("BASE"))
    config, size = engine.describe()
    print(f"\nThe image takes {size / 1e6:.0f} MB.")
    assert "/data" in config["Volumes"] and "FEMBEM_HOST=0.0.0.0" in config["Env"]

    server, token = f"http://127.0.0.1:{engine.port}", start(engine)
    assert engine.execute("id -u") != "0"
    assert engine.execute(f"{config['Healthcheck']['Test'][1]} && echo healthy").endswith("healthy")
    assert "SIL OPEN FONT LICENSE" in engine.execute("cat /usr/share/doc/fembem/page-licences.txt")
    assert_serves_page(server)
    with pytest.raises(HTTPError, match="401"):
        fetch(f"{server}/v1/jobs")
    job = f"{server}/v1/jobs/{solve_capacitor(server, token)}"
    result = fetch(f"{job}/result.json", token=token)
    assert engine.stop() == 0

    assert start(engine) == token
    assert json.loads(fetch(job, token=token))["status"] == "succeeded"
    assert fetch(f"{job}/result.json", token=token) == result
    assert engine.stop() == 0
