# BUILDER may be any image that has the Go toolchain on its PATH.
ARG BUILDER=golang:1.26

FROM ${BUILDER} AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN ["go", "mod", "download"]
COPY . .
ARG VERSION=
RUN CGO_ENABLED=0 go build -trimpath -ldflags "-s -w -X main.release=${VERSION}" -o /out/edgesim ./cmd/edgesim \
 && mkdir /out/data

FROM scratch
COPY --from=build /out/edgesim /src/LICENSE /src/NOTICE /
# A new volume takes its owner from this folder.
COPY --from=build --chown=65532:65532 /out/data /data
USER 65532:65532
WORKDIR /data
ENV PATH=/
EXPOSE 9878 8080
HEALTHCHECK --interval=5s --timeout=3s --start-period=10s CMD ["/edgesim", "health"]
ENTRYPOINT ["/edgesim"]
# This needs EDGESIM_TOKEN, or else --insecure in a command of your own.
CMD ["serve", "--fix", "0.0.0.0:9878", "--http", "0.0.0.0:8080", "--data", "/data"]
