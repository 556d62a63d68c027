# export POSTGRES_PASSWORD=$(openssl rand -hex 16) HOLDGATE_MASTER_KEY=$(openssl rand -base64 32)   # keep both
# docker compose up --detach
# docker compose run --rm holdgate tenant create acme --owner-email owner@example.com
name: holdgate

services:
  holdgate:
    build: ..
    environment:
      DATABASE_URL: postgres://holdgate:${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}@postgres/holdgate
      HOLDGATE_MASTER_KEY: ${HOLDGATE_MASTER_KEY:?set HOLDGATE_MASTER_KEY}
      HOLDGATE_PREVIOUS_MASTER_KEY: ${HOLDGATE_PREVIOUS_MASTER_KEY:-}
      HOLDGATE_ALLOW_NETWORKS: ${HOLDGATE_ALLOW_NETWORKS:-}
    ports:
      - "127.0.0.1:50051:50051"
    # Longer than a backend's default timeout, so that calls in flight finish.
    stop_grace_period: 60s
    restart: unless-stopped
    depends_on:
      postgres:
        condition: service_healthy

  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: holdgate
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, since the image's first start runs a temporary server on the socket alone.
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "holdgate"]
      interval: 2s
      retries: 30
    restart: unless-stopped

volumes:
  postgres:
