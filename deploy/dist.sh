#!/usr/bin/env bash
# dist.sh VERSION OS/ARCH...: writes an archive with a static binary for each platform, and their checksums, to dist/.
set -euo pipefail
cd "$(dirname "$0")/.."
if [[ $# -lt 2 || ! $1 =~ ^[0-9A-Za-z][0-9A-Za-z.+-]*$ ]]; then
  echo "usage: make dist VERSION=v1.2.3 [PLATFORMS='linux/amd64 linux/arm64']" >&2
  exit 2
fi
version=$1
shift

stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
for platform in "$@"; do
  name=vilop_${version}_${platform/\//_}
  CGO_ENABLED=0 GOOS=${platform%/*} GOARCH=${platform#*/} \
    go build -trimpath -ldflags "-s -w -X main.release=$version" -o "$stage/$name/vilop" ./cmd/vilop
  # What git tracks, and so no key that lies beside the Compose file.
  git ls-files -z LICENSE README.md compliance.worker.example.yml docs deploy/{helm,monitoring,sql,systemd} |
    tar -c --null -T - -f - | tar -x -C "$stage/$name" -f -
  cp internal/pdf/fonts/OFL.txt "$stage/$name/LICENSE.fonts"
  tar -cz --owner=0 --group=0 --numeric-owner -C "$stage" -f "$stage/$name.tar.gz" "$name"
done

rm -rf dist
mkdir dist
mv "$stage"/*.tar.gz dist
cd dist
if command -v sha256sum >/dev/null; then sha256sum -- *.tar.gz; else shasum -a 256 -- *.tar.gz; fi | tee SHA256SUMS
