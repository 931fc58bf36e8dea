GOLANGCI_LINT := go run github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0

# Flags for `go test`, such as -race.
TESTFLAGS ?=

# Flags for the benchmark; `go run ./internal/bench -h` lists them.
BENCHFLAGS ?=

# Flags for the fault tests; `go run ./internal/chaos -h` lists them.
CHAOSFLAGS ?=

export AWS_EC2_METADATA_DISABLED := true

.PHONY: build demo test lint bench chaos chaos-short

build:
	go build -o bin/vilop ./cmd/vilop

demo: build
	bin/vilop demo

test:
	go test -timeout 40m $(TESTFLAGS) ./...

bench: build
	go run ./internal/bench $(BENCHFLAGS)

chaos: build
	go run ./internal/chaos $(CHAOSFLAGS)

chaos-short: build
	go run ./internal/chaos -seed 1 -faults 20 -requests 600 -limit 15m $(CHAOSFLAGS)

lint:
	go vet ./...
	$(GOLANGCI_LINT) run ./...
