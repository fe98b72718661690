# Two replicas behind a proxy, sharing one Redis. See docs/deployment.md.
name: kenyadash

x-confined: &confined
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: local

x-replica: &replica
  <<: *confined
  build: .
  depends_on: [redis]
  environment:
    KENYADASH_CACHE_URL: redis://redis:6379/0
    KENYADASH_PASSWORD: ${KENYADASH_PASSWORD:-}
    KENYADASH_PREFIX: ${KENYADASH_PREFIX:-/}

services:
  dashboard-1:
    <<: *replica
    volumes: ["cache-1:/cache"]

  dashboard-2:
    <<: *replica
    volumes: ["cache-2:/cache"]

  redis:
    <<: *confined
    image: redis:7-alpine
    user: redis
    # Nothing in it is worth saving to disk.
    command: [redis-server, --save, "", --maxmemory, 768mb, --maxmemory-policy, volatile-lru]

  proxy:
    <<: *confined
    image: nginxinc/nginx-unprivileged:stable-alpine
    depends_on:
      dashboard-1: {condition: service_healthy}
      dashboard-2: {condition: service_healthy}
    # Remove "127.0.0.1:" to let other machines connect.
    ports: ["127.0.0.1:8050:8080"]
    tmpfs: [/tmp]
    volumes: ["./deploy/nginx.conf:/etc/nginx/conf.d/default.conf:ro"]

volumes:
  cache-1:
  cache-2:
