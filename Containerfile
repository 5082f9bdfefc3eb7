# Build it in the folder that `npm run package -- --out DIR` has filled:
#   podman build -f Containerfile -t inkhook DIR
ARG BASE=docker.io/library/debian:12-slim
FROM ${BASE}
ARG TARGETARCH=amd64
# For reStructuredText, add --build-arg PACKAGES=python3-docutils.
ARG PACKAGES=""

RUN apt-get update && apt-get install -y --no-install-recommends git ca-certificates tini ${PACKAGES} \
  && rm -rf /var/lib/apt/lists/*
ADD inkhook_*_${TARGETARCH}.tar.gz /
RUN useradd --uid 10001 --user-group --home-dir /nonexistent --shell /usr/sbin/nologin inkhook \
  && install -d -o inkhook -g inkhook -m 2770 /site

ENV INKHOOK_SITE=/site INKHOOK_HOST=0.0.0.0 INKHOOK_PORT=3000
USER 10001:10001
VOLUME /site
EXPOSE 3000
# tini reaps the processes that git leaves.
ENTRYPOINT ["tini", "--"]
# The starter blog must not replace a restore that was interrupted.
CMD ["sh", "-c", "[ -e /site/repo.git ] || [ -e /site/.unfinished/lock ] || inkhook init; exec inkhook serve"]
