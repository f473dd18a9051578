# labdata for an institute: docs/admin/deployment.md. tests/production runs these very commands.
name: labdata

x-labdata: &labdata
  build: .
  # The optional settings pass through from here.
  env_file: .env
  environment:
    DATABASE_URL: postgres://labdata:${POSTGRES_PASSWORD:?set it in .env}@postgres:5432/labdata
    CELERY_BROKER_URL: redis://:${REDIS_PASSWORD:?set it in .env}@redis:6379/0
    LABDATA_SECRET_KEY: ${LABDATA_SECRET_KEY:?set it in .env}
    LABDATA_PUBLIC_URL: ${LABDATA_PUBLIC_URL:?set it in .env}
    LABDATA_HOME: /data
    LABDATA_LOG_FORMAT: json
    LABDATA_LOG_LEVEL: ${LABDATA_LOG_LEVEL:-INFO}
    WEB_CONCURRENCY: ${WEB_CONCURRENCY:-2}
  volumes:
    - data:/data
  depends_on:
    migrate: {condition: service_completed_successfully}
    postgres: {condition: service_healthy}
    redis: {condition: service_healthy}
  restart: unless-stopped
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  stop_grace_period: 60s
  logging: &logging
    driver: local

x-seldom: &seldom
  interval: 60s
  timeout: 30s
  retries: 2
  start_period: 60s

x-often: &often
  interval: 5s
  timeout: 5s
  retries: 12

services:
  migrate:
    <<: *labdata
    command: [labdata, migrate]
    depends_on:
      postgres: {condition: service_healthy}
    restart: "no"

  web:
    <<: *labdata
    command: [gunicorn, --config, "python:labdata.gunicorn_settings", --bind, "0.0.0.0:8000"]
    # For the TLS proxy on this host alone, since labdata believes the headers that it adds.
    ports: ["127.0.0.1:8000:8000"]
    healthcheck:
      <<: *seldom
      test:
        - CMD
        - python
        - -c
        - from urllib.request import urlopen; urlopen("http://127.0.0.1:8000/healthz?only=database,storage")

  uploads:
    <<: *labdata
    command: [labdata, worker, --queues, uploads]
    healthcheck:
      <<: *seldom
      test: [CMD, labdata, alive, uploads]

  analyses:
    <<: *labdata
    command: [labdata, worker, --queues, analyses]
    healthcheck:
      <<: *seldom
      test: [CMD, labdata, alive, analyses]

  beat:
    <<: *labdata
    command: [celery, --app, labdata.celery, --quiet, beat]
    healthcheck:
      <<: *seldom
      test: [CMD, labdata, alive, beat]

  postgres:
    image: postgres:15
    environment:
      POSTGRES_USER: labdata
      POSTGRES_DB: labdata
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    shm_size: 256mb
    healthcheck:
      <<: *often
      # Over TCP, because the socket already answers while the image sets up a new database.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, labdata]
    restart: unless-stopped
    logging: *logging

  redis:
    image: redis:7
    # Nothing is saved: a message only wakes a worker, and beat sends lost ones again.
    command: [redis-server, --save, "", --requirepass, "${REDIS_PASSWORD:?set it in .env}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in .env}
    healthcheck:
      <<: *often
      test: [CMD, redis-cli, -e, -p, "6379", ping]
    restart: unless-stopped
    logging: *logging

volumes:
  data:
  postgres:
