FROM python:3.11-slim AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/kenyadash
RUN /opt/kenyadash/bin/pip install --no-cache-dir --constraint constraints.txt .
RUN /opt/kenyadash/bin/pip uninstall --yes pip setuptools
# The server never uses the libraries' tests, notebook extensions, debugging scripts or C sources.
# Compiled Python stays, since a read-only container would have to make it again at every start.
RUN find /opt/kenyadash -type d \( -name tests -o -name jupyter -o -name labextension \) -prune -exec rm -r {} +
RUN find /opt/kenyadash -type f \( -name '*.js.map' -o -name '*.dev.js' -o -name widgetbundle.js \
    -o -name '*.h' -o -name '*.pxd' -o -name '*.pyx' -o -name '*.a' \) -delete

FROM python:3.11-slim
COPY --from=build /opt/kenyadash /opt/kenyadash
RUN useradd --system --uid 10001 kenyadash && install -d -o kenyadash -m 700 /cache
# Everything that the server writes goes to /cache, so the rest can be read-only.
ENV PATH=/opt/kenyadash/bin:$PATH \
    KENYADASH_HOST=0.0.0.0 \
    KENYADASH_PORT=8050 \
    KENYADASH_CACHE_DIR=/cache \
    TMPDIR=/cache
USER 10001
VOLUME /cache
EXPOSE 8050
# The first start on an empty volume compiles the models.
HEALTHCHECK --interval=15s --timeout=5s --start-period=180s \
    CMD python -c "import http.client as h, os; c = h.HTTPConnection('127.0.0.1', int(os.environ['KENYADASH_PORT'])); c.request('GET', '/healthz'); assert c.getresponse().status == 200"
CMD ["kenyadash", "serve"]
