# Needs POSTGRES_PASSWORD, in the environment or in a file .env. See docs/operations.md.
x-truebid: &truebid
  build: .
  restart: unless-stopped
  stop_grace_period: 30s
  environment:
    TRUEBID_DATABASE_URL: postgresql://truebid@db/truebid
    PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD}
  depends_on:
    db:
      condition: service_healthy

services:
  db:
    image: postgres:16
    restart: unless-stopped
    environment:
      POSTGRES_USER: truebid
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "-h", "127.0.0.1", "-U", "truebid"]
      interval: 2s
      retries: 30

  api:
    <<: *truebid
    command: ["serve", "--host", "0.0.0.0", "--no-worker"]
    ports:
      - "127.0.0.1:8000:8000"

  worker:
    <<: *truebid
    command: ["worker"]
    healthcheck:
      disable: true

volumes:
  database:
