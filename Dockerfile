ARG BASE=debian:bookworm-slim

FROM ${BASE} AS build
WORKDIR /src
COPY tools/setup.sh tools/packages.txt tools/
RUN sh tools/setup.sh build page deb
COPY . .
RUN make --silent deb CFLAGS=-O2

FROM ${BASE}
COPY --from=build /src/build/fembem_*.deb /tmp/
# Slim images drop documentation, but the licences of the page's libraries are to travel with it.
RUN apt-get update \
 && DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends \
      --option 'Dpkg::Options::=--path-include=/usr/share/doc/fembem/*' curl /tmp/fembem_*.deb \
 && apt-get clean && rm -rf /tmp/fembem_*.deb /var/lib/apt/lists/* \
 && useradd --uid 10001 --user-group --home-dir /data --shell /usr/sbin/nologin fembem \
 && install --directory --owner fembem --group fembem --mode 700 /data

USER 10001:10001
WORKDIR /data
VOLUME /data
# It listens beyond loopback, so without FEMBEM_TOKEN it makes a token, keeps it in /data and prints a link.
ENV FEMBEM_HOST=0.0.0.0 FEMBEM_PORT=8080 FEMBEM_DATA=/data FEMBEM_MAKE_TOKEN=true
EXPOSE 8080
HEALTHCHECK --interval=30s --timeout=5s --start-period=5s \
  CMD curl --silent --fail --noproxy '*' "http://127.0.0.1:${FEMBEM_PORT}/healthz" || exit 1
ENTRYPOINT ["/usr/bin/fembem"]
CMD ["serve"]
