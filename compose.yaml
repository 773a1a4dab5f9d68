# RUNRISK_PASSWORD=... docker compose up --build --scale worker=2
x-runrisk: &runrisk
  build: .
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped
  depends_on:
    redis:
      condition: service_healthy

services:
  web:
    <<: *runrisk
    environment:
      RUNRISK_BROKER: redis://redis:6379/0
      RUNRISK_PASSWORD: ${RUNRISK_PASSWORD:?Set RUNRISK_PASSWORD}
    ports: ["127.0.0.1:8050:8050"] # for a proxy on this host, which adds TLS

  worker:
    <<: *runrisk
    command: [runrisk, worker]
    environment:
      RUNRISK_BROKER: redis://redis:6379/0
    healthcheck:
      disable: true # the image's is for the web server

  redis:
    image: redis:7
    command: [redis-server, --appendonly, "yes", --maxmemory-policy, noeviction]
    volumes: ["redis:/data"] # the uploads are here: back it up
    restart: unless-stopped
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

volumes:
  redis:
