GOLANGCI_LINT := go run github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0

# Flags for `go test`, such as -race.
TESTFLAGS ?=

# Flags for the benchmark; `go run ./internal/bench -h` lists them.
BENCHFLAGS ?=

export AWS_EC2_METADATA_DISABLED := true

.PHONY: build demo test lint bench

build:
	go build -o bin/vilop ./cmd/vilop

demo: build
	bin/vilop demo

test:
	go test -timeout 40m $(TESTFLAGS) ./...

bench: build
	go run ./internal/bench $(BENCHFLAGS)

lint:
	go vet ./...
	$(GOLANGCI_LINT) run ./...
