FROM python:3.11-slim

COPY . /tmp/shearpilot
RUN pip install --no-cache-dir --constraint /tmp/shearpilot/constraints.txt /tmp/shearpilot \
    && rm -r /tmp/shearpilot \
    && useradd --create-home --uid 10001 --groups dialout shearpilot \
    && install -d -o shearpilot /var/lib/shearpilot

USER shearpilot
WORKDIR /var/lib/shearpilot
EXPOSE 8750
CMD ["shearpilot", "serve", "/etc/shearpilot/service.toml"]
