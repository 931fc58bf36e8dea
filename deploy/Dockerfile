# From the repository's root: docker build -f deploy/Dockerfile --build-arg VERSION=v1.2.3 -t vilop .
FROM --platform=$BUILDPLATFORM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG TARGETOS TARGETARCH VERSION
RUN CGO_ENABLED=0 GOOS=$TARGETOS GOARCH=$TARGETARCH go build -trimpath -ldflags "-s -w -X main.release=$VERSION" -o /vilop ./cmd/vilop

# It has CA certificates and time zones, and no shell.
FROM gcr.io/distroless/static-debian12:nonroot
COPY --from=build /vilop /usr/local/bin/vilop
COPY LICENSE internal/pdf/fonts/OFL.txt /usr/share/doc/vilop/
# By number, so that Kubernetes can tell that it is not root.
USER 65532:65532
ENTRYPOINT ["/usr/local/bin/vilop"]
