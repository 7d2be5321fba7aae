FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/alphacut \
    && /opt/alphacut/bin/pip install --no-cache-dir -c constraints.txt .

FROM python:3.11-slim-bookworm
# The fonts are for reports and PNG downloads: Liberation for Latin script, Noto for the others.
# The libraries are those that the Graphviz in pygraphviz's wheel expects of the system.
RUN apt-get update \
    && apt-get install -y --no-install-recommends fonts-liberation fonts-noto-core fonts-noto-cjk \
        libexpat1 libglib2.0-0 libx11-6 libxext6 libxrender1 \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --create-home alphacut \
    && install -d -m 700 -o alphacut -g alphacut /data /var/cache/alphacut
COPY --from=build /opt/alphacut /opt/alphacut
# numba would keep its machine code beside the program, where this user may not write.
ENV PATH=/opt/alphacut/bin:$PATH ALPHACUT_DATA_DIR=/data NUMBA_CACHE_DIR=/var/cache/alphacut
USER 10001
WORKDIR /home/alphacut
RUN python -c "import pygraphviz" && python -m app.analysis.precompiling
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=15s --timeout=5s --start-period=60s \
    CMD ["python", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/healthz', timeout=4)"]
CMD ["alphacut", "serve", "--host", "0.0.0.0"]
