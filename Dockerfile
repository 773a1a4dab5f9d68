# See docs/deployment.md. Any Debian-like base with Python 3.11 or later and its venv module will do.
ARG BASE=python:3.11-slim-bookworm

FROM ${BASE} AS build
# For a package mirror. They are set in this stage only, so the image does not record them.
ARG PIP_INDEX_URL
ARG PIP_EXTRA_INDEX_URL
ARG PIP_FIND_LINKS
ARG PIP_CERT
ENV PATH=/opt/runrisk/bin:$PATH PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1
WORKDIR /source

# The dependencies have a layer of their own, so that an edit to the code does not fetch them again.
COPY pyproject.toml constraints.txt ./
RUN python3 -m venv /opt/runrisk \
 && python -c "import tomllib; p = tomllib.load(open('pyproject.toml', 'rb'))['project']; \
print(*p['dependencies'], *p['optional-dependencies']['team'], sep='\n')" > needed.txt \
 && pip install --constraint constraints.txt --requirement needed.txt setuptools

COPY . .
ARG WARM=--slow
RUN pip install --no-deps --no-build-isolation . \
 && install -m 644 gunicorn.conf.py /opt/runrisk/ \
 && install -m 755 scripts/container_entry.sh /opt/runrisk/bin/entry \
 && RUNRISK_HOME=/warm runrisk cache warm ${WARM} \
 && mv /warm/kernels /opt/runrisk/kernels \
 && chmod -R a+rX /opt/runrisk

FROM ${BASE}
COPY --from=build /opt/runrisk /opt/runrisk
RUN useradd --uid 10001 --no-create-home --home-dir /nonexistent --shell /usr/sbin/nologin runrisk \
 && install -d -o runrisk -m 700 /data
# /dev/shm stays writable when the rest of the file system is read-only.
ENV PATH=/opt/runrisk/bin:$PATH RUNRISK_HOME=/data TMPDIR=/dev/shm PYTHONUNBUFFERED=1 \
    GUNICORN_CMD_ARGS=--bind=0.0.0.0:8050
USER 10001
WORKDIR /opt/runrisk
VOLUME /data
EXPOSE 8050
HEALTHCHECK --interval=15s --timeout=5s --start-period=30s \
    CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8050); c.request('GET', '/healthz'); assert c.getresponse().read() == b'OK'"]
ENTRYPOINT ["entry"]
CMD ["gunicorn", "runrisk.app:server"]
