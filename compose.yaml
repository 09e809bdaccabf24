# SOILAPP_NAME=lab.example.com docker compose up -d
services:
  soilapp:
    build: .
    command: [serve, --no-https, --behind-proxy]  # safe only because no port is published: Caddy alone can reach it
    volumes: [data:/data]
    stop_grace_period: 30s
    restart: unless-stopped

  caddy:
    image: caddy:2
    command: [caddy, reverse-proxy, --from, "${SOILAPP_NAME:?set SOILAPP_NAME to the public name}", --to, "soilapp:8080"]
    ports: ["80:80", "443:443"]
    volumes: [certificates:/data]
    depends_on: [soilapp]
    restart: unless-stopped

volumes:
  data:
  certificates:
