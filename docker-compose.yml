# Needs POSTGRES_PASSWORD, in the environment or in a file .env beside this one.

x-alphacut: &alphacut
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 20s
  depends_on:
    db:
      condition: service_healthy
  environment:
    # The password goes apart from the URL, so that it may hold any character.
    ALPHACUT_DATABASE_URL: postgresql://alphacut@db/alphacut
    PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD to a long random text}
    # An empty value means the default.
    ALPHACUT_PUBLIC_URL: ${ALPHACUT_PUBLIC_URL:-}
    ALPHACUT_TRUSTED_PROXIES: ${ALPHACUT_TRUSTED_PROXIES:-}
    ALPHACUT_METRICS_TOKEN: ${ALPHACUT_METRICS_TOKEN:-}
    ALPHACUT_OPEN_REGISTRATION: ${ALPHACUT_OPEN_REGISTRATION:-}
    ALPHACUT_SESSION_DAYS: ${ALPHACUT_SESSION_DAYS:-}
    ALPHACUT_REQUEST_WAIT: ${ALPHACUT_REQUEST_WAIT:-}
    ALPHACUT_HEAVY_JOBS: ${ALPHACUT_HEAVY_JOBS:-}
    ALPHACUT_RESULT_DAYS: ${ALPHACUT_RESULT_DAYS:-}
    ALPHACUT_LOG_LEVEL: ${ALPHACUT_LOG_LEVEL:-}
    ALPHACUT_LOG_FORMAT: ${ALPHACUT_LOG_FORMAT:-}
    ALPHACUT_MAX_UPLOAD_MB: ${ALPHACUT_MAX_UPLOAD_MB:-}
    ALPHACUT_MAX_QUEUED_JOBS: ${ALPHACUT_MAX_QUEUED_JOBS:-}
    ALPHACUT_MAX_REQUESTS_PER_MINUTE: ${ALPHACUT_MAX_REQUESTS_PER_MINUTE:-}
    ALPHACUT_JOB_TIME_LIMIT: ${ALPHACUT_JOB_TIME_LIMIT:-}
    ALPHACUT_JOB_MEMORY_LIMIT_MB: ${ALPHACUT_JOB_MEMORY_LIMIT_MB:-}

services:
  db:
    image: postgres:18
    restart: unless-stopped
    environment:
      POSTGRES_USER: alphacut
      POSTGRES_DB: alphacut
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD to a long random text}
    volumes:
      - database:/var/lib/postgresql
    healthcheck:
      # Over TCP, which the image's first, temporary server does not answer.
      test: ["CMD", "pg_isready", "-h", "127.0.0.1", "-U", "alphacut"]
      interval: 5s
      timeout: 5s
      retries: 20

  web:
    <<: *alphacut
    command: ["alphacut", "serve", "--host", "0.0.0.0", "--no-worker"]
    ports:
      - "${ALPHACUT_PORT:-8000}:8000"
    healthcheck:
      test: ["CMD", "python", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/healthz', timeout=4)"]
      interval: 15s
      timeout: 5s
      start_period: 60s

  worker:
    <<: *alphacut
    command: ["alphacut", "worker", "--heartbeat-file", "/tmp/heartbeat"]
    volumes:
      - machine-code:/var/cache/alphacut
    healthcheck:
      test: ["CMD-SHELL", "find /tmp/heartbeat -mmin -1 | grep -q ."]
      interval: 15s
      timeout: 5s
      start_period: 60s

volumes:
  database:
  machine-code:
