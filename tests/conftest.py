import gc
import os

import pytest

# pytest's workers fill the cores already, and idle threads of these libraries spin.
os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from support.host import PACKAGE, Host

# Parsed projects are millions of long-lived objects, which every full collection would walk.
gc.collect()
gc.freeze()
gc.set_threshold(500_000, 20, 100)


@pytest.fixture
def host(tmp_path):
    return Host(tmp_path / "host")


@pytest.fixture(scope="session")
def shared():
    """Public data and reference values, kept beside the project."""
    folder = PACKAGE.parent / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("the reference data folder ../shared is absent")
    return folder
