"""Run it, and it is `wellworn serve`. A WSGI host finds `server` in it."""

import sys

if __name__ == "__main__":
    from cli.main import main

    main(["serve", *sys.argv[1:]])
elif __name__ != "__mp_main__":  # a worker that Windows or macOS starts makes its own app
    from components import create_app
    from server.settings import Settings

    server = create_app(Settings()).server
