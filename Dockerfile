FROM rust:1.95-bookworm AS build
WORKDIR /holdgate
COPY . .
RUN cargo build --locked --release --bin holdgate

FROM debian:bookworm-slim
RUN apt-get update \
    && apt-get install --yes --no-install-recommends ca-certificates curl \
    && rm -rf /var/lib/apt/lists/*
COPY --from=build /holdgate/target/release/holdgate /usr/local/bin/holdgate
USER 65532:65532
ENV HOLDGATE_LISTEN=0.0.0.0:50051
EXPOSE 50051
HEALTHCHECK --interval=10s CMD curl --fail --silent http://127.0.0.1:50051/readyz \
    || curl --fail --silent --insecure https://127.0.0.1:50051/readyz
ENTRYPOINT ["holdgate"]
CMD ["serve"]
