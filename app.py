"""Run it, and it is `wellworn serve`. A WSGI host finds `server` in it."""

import sys

if __name__ == "__main__":
    from wellworn.cli.main import main

    main(["serve", *sys.argv[1:]])
elif __name__ != "__mp_main__":  # a worker that Windows or macOS starts makes its own app
    from components.service.settings import Settings
    from wellworn.app import create_app

    server = create_app(Settings()).server
