FROM python:3.11-slim

WORKDIR /source
COPY pyproject.toml README.md ./
COPY app app
COPY migrations migrations
RUN pip install --no-cache-dir .

RUN useradd --create-home --uid 10001 truebid && install -d -o truebid /data
USER 10001
WORKDIR /data
# The kernels go to this user's cache, so that no start waits for them.
RUN truebid compile

VOLUME /data
EXPOSE 8000
HEALTHCHECK --start-period=60s CMD ["python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/readyz', timeout=5)"]
ENTRYPOINT ["truebid"]
# A printed token would stay in the container's log. Make one with `truebid token default`.
CMD ["serve", "--host", "0.0.0.0", "--no-first-token"]
