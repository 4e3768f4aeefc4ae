FROM python:3.11-slim

# For names on certificates, and documents in Chinese. Latin, Greek, Cyrillic and Arabic need none.
RUN apt-get update \
    && apt-get install -y --no-install-recommends fonts-noto-core fonts-noto-cjk \
    && rm -r /var/lib/apt/lists/*

COPY . /tmp/shearpilot
RUN pip install --no-cache-dir --constraint /tmp/shearpilot/constraints.txt /tmp/shearpilot \
    && rm -r /tmp/shearpilot \
    && useradd --create-home --uid 10001 --groups dialout shearpilot \
    && install -d -o shearpilot /var/lib/shearpilot /var/backups/shearpilot /var/local/shearpilot

# Readings that the disk of the runs refuses are kept here.
ENV XDG_STATE_HOME=/var/local/shearpilot
USER shearpilot
WORKDIR /var/lib/shearpilot
EXPOSE 8750
CMD ["shearpilot", "serve", "/etc/shearpilot/service.toml"]
