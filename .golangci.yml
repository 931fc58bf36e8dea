version: "2"

run:
  timeout: 30m
  build-tags: [programs, fixtures]
  allow-parallel-runners: true

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/vilop/vilop]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0

linters:
  default: standard
  enable:
    - bodyclose
    - errorlint
    - gocritic
    - gosec
    - nilerr
    - nilnil
    - nolintlint
    - revive
    - unconvert
    - usetesting
  exclusions:
    presets: [std-error-handling]
    rules:
      - path: _test\.go
        linters: [gosec]
        text: "G(101|115|301|302|306|404)" # dummy secrets, small counts, scratch files and seeded data
      - path: ^ledger/|/notice/wording\.go$
        linters: [gosec]
        text: G101 # the names of events, and sentences about passwords
  settings:
    gosec:
      excludes:
        - G104 # errcheck's job
        - G204 # programs and files are named by the operator
        - G304
        - G407 # cipher.NewGCMWithRandomNonce takes a nil nonce
        - G602 # it cannot see that two slices are equally long
        - G702
        - G703
    nolintlint:
      require-explanation: true
      require-specific: true
