# Wellworn with PostgreSQL and HTTPS. docs/deploy.md says what to write into .env.

# The volumes would otherwise be named after this folder, and a copy in another would begin empty.
name: wellworn

services:
  wellworn:
    build: .
    command: ${COMMAND:-serve --workers 2}
    environment:
      WELLWORN_PUBLIC_URL: https://${DOMAIN:?Write DOMAIN=routes.example.org into .env}
      WELLWORN_DATABASE: postgresql://wellworn@database/wellworn
      PGPASSWORD: ${DATABASE_PASSWORD:?Write a DATABASE_PASSWORD into .env}
      WELLWORN_STUDY_SECRET: ${WELLWORN_STUDY_SECRET:-}
    volumes:
      - data:/data
      - ./studies:/data/studies:ro,z
    read_only: true
    cap_drop: [ALL]
    restart: unless-stopped
    depends_on:
      database:
        condition: service_healthy

  database:
    image: docker.io/library/postgres:17
    # An error's statement and its detail may quote somebody's answers.
    command: postgres -c log_min_error_statement=panic -c log_error_verbosity=terse
    environment:
      POSTGRES_USER: wellworn
      POSTGRES_PASSWORD: ${DATABASE_PASSWORD}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # While it is being set up, it answers on its socket but not yet on the network.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, wellworn]
      interval: 5s
      start_period: 1m
    restart: unless-stopped

  https:
    image: docker.io/library/caddy:2
    environment:
      DOMAIN: ${DOMAIN}
    ports: ["80:80", "443:443"]
    volumes:
      - ./container/Caddyfile:/etc/caddy/Caddyfile:ro,z
      - certificates:/data
    restart: unless-stopped

volumes:
  data:
  database:
  certificates:
