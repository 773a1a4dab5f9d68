"""The dashboard. `python app.py` serves it, and `gunicorn app:server` serves it to a team."""

import sys

if __name__ == "__main__":
    from runrisk.__main__ import main

    sys.exit(main(["serve", *sys.argv[1:]]))
elif __name__ != "__mp_main__":  # solver processes import the main script again, and have no use for a page
    from runrisk.components.server import create_app

    app = create_app()
    server = app.server
