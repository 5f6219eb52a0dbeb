"""Where downloads and compiled kernels are kept."""

import os
from pathlib import Path

import platformdirs


def cache_folder() -> Path:
    """`TIDYROUTE_CACHE` if it is set, else the user's cache folder. It may not exist yet."""
    return Path(os.environ.get("TIDYROUTE_CACHE") or platformdirs.user_cache_dir("tidyroute"))
