# Needs POSTGRES_PASSWORD, in the environment or in a file .env, where any setting can go too. See docs/operations.md.
x-truebid: &truebid
  build: .
  restart: unless-stopped
  stop_grace_period: 30s
  environment:
    TRUEBID_DATABASE_URL: postgresql://truebid@db/truebid
    PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD}
    # A proxy on the host arrives from the gateway of the containers' network, whose address Docker chooses. Trusting
    # all is safe while the port below is published on loopback only.
    FORWARDED_ALLOW_IPS: ${FORWARDED_ALLOW_IPS:-*}
    TRUEBID_AUCTIONEER_TOKEN: ${TRUEBID_AUCTIONEER_TOKEN:-}
    TRUEBID_CERTIFICATE_SECONDS: ${TRUEBID_CERTIFICATE_SECONDS:-}
    TRUEBID_SOLVER_SECONDS: ${TRUEBID_SOLVER_SECONDS:-}
    TRUEBID_RELEASED_PROOFS: ${TRUEBID_RELEASED_PROOFS:-}
    TRUEBID_RATE_LIMIT: ${TRUEBID_RATE_LIMIT:-}
    TRUEBID_WAIT_SECONDS: ${TRUEBID_WAIT_SECONDS:-}
    TRUEBID_LEASE_SECONDS: ${TRUEBID_LEASE_SECONDS:-}
    TRUEBID_SPARE_PROCESS: ${TRUEBID_SPARE_PROCESS:-}
    TRUEBID_METRICS_TOKEN: ${TRUEBID_METRICS_TOKEN:-}
    TRUEBID_CORS_ORIGINS: ${TRUEBID_CORS_ORIGINS:-}
    TRUEBID_WEBHOOK_HOSTS: ${TRUEBID_WEBHOOK_HOSTS:-}
    TRUEBID_SMTP_URL: ${TRUEBID_SMTP_URL:-}
    TRUEBID_MAIL_FROM: ${TRUEBID_MAIL_FROM:-}
    TRUEBID_PUBLIC_URL: ${TRUEBID_PUBLIC_URL:-}
    TRUEBID_SIGNING_KEY: ${TRUEBID_SIGNING_KEY:-}
    TRUEBID_OIDC_CLIENT_ID: ${TRUEBID_OIDC_CLIENT_ID:-}
    TRUEBID_OIDC_CLIENT_SECRET: ${TRUEBID_OIDC_CLIENT_SECRET:-}
    TRUEBID_OIDC_ISSUER: ${TRUEBID_OIDC_ISSUER:-}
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
    command: ["serve", "--host", "0.0.0.0", "--no-worker", "--no-first-token"]
    ports:
      - "127.0.0.1:8000:8000"

  worker:
    <<: *truebid
    command: ["worker"]
    healthcheck:
      disable: true

volumes:
  database:
