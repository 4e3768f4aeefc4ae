# The service, a simulated rig and a broker. Set the two secrets, run `docker compose up --build`,
# and open http://localhost:8750. docs/service.md says how to put a real rig in the simulator's place.
# Neither port has TLS, so both are published to this PC alone, unless SHEARPILOT_PUBLISH_ON is set.

services:
  # A simulated rig is only accepted on loopback, so the service shares this container's network.
  simulator:
    build: .
    command: [shearpilot, simulate, --rig, /etc/shearpilot/rig.toml]
    stdin_open: true  # for a fresh specimen: `docker compose attach simulator`, then type `new`
    ports: ["${SHEARPILOT_PUBLISH_ON:-127.0.0.1}:8750:8750"]
    volumes: ["./deploy/compose:/etc/shearpilot:ro"]
    restart: unless-stopped

  service:
    build: .
    command: [shearpilot, serve, /etc/shearpilot/service.toml]
    init: true  # `serve` is several processes, and one that is orphaned must be reaped
    network_mode: service:simulator
    depends_on: [simulator, mosquitto]
    environment:
      SHEARPILOT_OPERATE_TOKEN: ${SHEARPILOT_OPERATE_TOKEN:?set it to 16 or more random characters}
      SHEARPILOT_VIEW_TOKEN: ${SHEARPILOT_VIEW_TOKEN:-}
      SHEARPILOT_MQTT_PASSWORD: ${SHEARPILOT_MQTT_PASSWORD:?set it to a password for the broker}
      SHEARPILOT_ALARM_URLS: ${SHEARPILOT_ALARM_URLS:-}
    # The volume holds the runs, the lab's records, and the plans and rigs that the page saves.
    # Put the backups on another disk: in place of "backups", name a folder that user 10001 owns.
    # The image has the Noto fonts. For others, add "./fonts:/usr/local/share/fonts:ro".
    volumes:
      - ./deploy/compose:/etc/shearpilot:ro
      - runs:/var/lib/shearpilot
      - backups:/var/backups/shearpilot
      - rescued:/var/local/shearpilot
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8750/healthz')"]
      interval: 30s
    stop_grace_period: 75s  # to stop the rigs and close their records
    restart: unless-stopped

  mosquitto:
    image: eclipse-mosquitto:2
    user: mosquitto
    command:
      - sh
      - -c
      - >-
        umask 077 && : > /tmp/mosquitto-passwords &&
        mosquitto_passwd -b /tmp/mosquitto-passwords shearpilot "$$SHEARPILOT_MQTT_PASSWORD" &&
        exec mosquitto -c /etc/shearpilot/mosquitto.conf
    environment:
      SHEARPILOT_MQTT_PASSWORD: ${SHEARPILOT_MQTT_PASSWORD:?set it to a password for the broker}
    ports: ["${SHEARPILOT_PUBLISH_ON:-127.0.0.1}:1883:1883"]
    volumes: ["./deploy/compose:/etc/shearpilot:ro"]
    restart: unless-stopped

volumes:
  runs:
  backups:
  rescued:
