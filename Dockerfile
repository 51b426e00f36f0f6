# docs/deploy.md says how to build and run this. The base must be Debian 12 or later.
ARG BASE=debian:bookworm-slim
FROM $BASE

RUN apt-get update \
    && apt-get install -y --no-install-recommends ca-certificates python3-venv \
    && rm -rf /var/lib/apt/lists/* \
    && python3 -m venv /opt/wellworn \
    && useradd --uid 1000 --home-dir /data wellworn \
    && install -d -o wellworn -g wellworn /data

# Numba would compile for the processor that builds the image, and again on any other.
ENV PATH=/opt/wellworn/bin:$PATH NUMBA_CPU_NAME=generic LANG=C.UTF-8

COPY requirements.txt requirements-dev.txt /source/
RUN pip install --no-cache-dir -r /source/requirements.txt \
    -c /source/requirements-dev.txt 'psycopg[binary]'

COPY . /source
RUN pip install --no-cache-dir --no-deps /source \
    && install /source/container/entrypoint.sh /opt/wellworn/ \
    && WELLWORN_CACHE=/opt/wellworn/cache python /source/container/fill_cache.py \
    && chmod -R a+rX /opt/wellworn/cache

# All that is written goes to /data. It is not declared as a VOLUME, since that would give each
# container a new one, which looks safe and is not.
ENV HOME=/data TMPDIR=/data/tmp WELLWORN_CACHE=/data/cache WELLWORN_CONTAINER=1 WELLWORN_HOST=0.0.0.0
WORKDIR /data
USER 1000:1000
EXPOSE 8050

# A new city may take minutes to prepare.
HEALTHCHECK --interval=10s --timeout=5s --start-period=10m CMD ["python", "-I", "-c", \
    "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8050); c.request('GET', '/healthz'); exit(c.getresponse().status != 200)"]
ENTRYPOINT ["/opt/wellworn/entrypoint.sh"]
CMD ["serve"]
