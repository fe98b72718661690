"""For any WSGI server: `gunicorn --preload app:server`. Set it up with KENYADASH_* variables."""

import sys

from kenyadash.cache.folders import stand_in_for_home
from kenyadash.core.errors import InputError
from kenyadash.core.settings import read_settings
from kenyadash.web.hosting.launch import load_app

stand_in_for_home()
try:
    server = load_app(read_settings())
except InputError as error:
    sys.exit(f"Error: {error}")
