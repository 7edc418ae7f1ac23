# The project needs no C, and a static program starts sooner.
export CGO_ENABLED = 0
# Only the program that is shipped is built by its profile, as that compiles every package once more.
export GOFLAGS += -pgo=off

VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
BUILD = -pgo=auto -trimpath -ldflags '-s -w -X pgmsim/internal/base/version.release=$(VERSION)'
LINT_VERSION = v2.15.0
LINT = bin/tools/golangci-lint-$(LINT_VERSION)
DIST = pgmsim-$(VERSION)-$(shell go env GOOS)-$(shell go env GOARCH)
FUZZTIME ?= 2m
BENCH ?= large commands small long
SEED ?= 1
COUNT ?= 50

.PHONY: build test slow-test race lint bench accuracy profile fuzz mutants generate install dist clean

build:
	go build $(BUILD) -o bin/pgmsim ./cmd/pgmsim

test:
	go test ./...

SLOW = EveryExampleRuns|WithinTwoPercentOfTheBest|BestMovesForAFile|NothingAfterTheEnd
slow-test:
	PGMSIM_SLOW=1 go test -run '$(SLOW)' ./cmd/pgmsim ./internal/method/search ./pgm

# The race detector alone needs a C compiler. These are the packages that start goroutines.
race:
	CGO_ENABLED=1 go test -race -short ./experiments/... ./results/... ./cmd/... ./internal/base/membudget \
		./internal/base/parallel ./internal/config ./internal/method/... ./internal/record
	CGO_ENABLED=1 go test -race -short -run TestTheDriversAgree ./pgm

lint: $(LINT)
	@unformatted=$$(gofmt -l .); test -z "$$unformatted" || { echo "gofmt would change: $$unformatted"; exit 1; }
	go build ./...
	go vet -tags slurm,mutants ./...
	go test ./internal/dev/layers
	$(LINT) run

$(LINT):
	GOBIN=$(CURDIR)/bin/tools go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)
	mv bin/tools/golangci-lint $@

SPEED = Queue|Flood|Draw|Feed$$|Run$$|Curve|Place100000|Deep|GLPK|Million|PredictTable4|Infer
bench: build
	go run ./internal/dev/bench bin/pgmsim $(BENCH)
	go test -p 1 -run '^$$' -timeout 60m -bench '$(SPEED)' \
		./sim ./pgm ./placement ./topology ./internal/predict ./internal/base/lossdraw ./cmd/pgmsim/internal/infer

# The errors of the models, of tune and of infer. They are seeded, and so the same on any machine.
ACCURACY = Errors|BesideSearch|BesideLongPath|Runs$$|BesideTheSweep|Coverage|SearchCeiling
accuracy:
	go test -p 1 -run '^$$' -timeout 0 -benchtime 1x -v -bench '$(ACCURACY)' ./internal/... ./cmd/...

# Run it after a change to the simulator's inner loops. A stale profile only helps less.
profile:
	go test ./pgm -trimpath -run '^$$' -bench Run -benchtime 10s -o bin/pgm.test -cpuprofile bin/run.prof
	go test ./pgm -trimpath -run '^$$' -bench Feed -benchtime 2s -o bin/pgm.test -cpuprofile bin/feed.prof
	go tool pprof -proto -output cmd/pgmsim/default.pgo bin/run.prof bin/feed.prof

fuzz:
	for package in ./topology ./internal/replay ./internal/config ./cmd/pgmsim/internal/infer; do \
		for target in $$(go test -list '^Fuzz' $$package | grep '^Fuzz'); do \
			go test -run '^$$' -fuzz "^$$target$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 2s $$package || exit 1; \
		done; \
	done

# TARGETS, AT and OWN narrow it; see docs/background/architecture.md.
mutants:
	go test -C internal/dev/mutants -tags mutants -timeout 0 -args \
		-targets '$(TARGETS)' -seed $(SEED) -sample $(COUNT) -at '$(AT)' $(if $(OWN),-own)

generate:
	go generate ./...

# Into GOBIN, or PREFIX/bin if PREFIX is given.
install:
	$(if $(PREFIX),GOBIN='$(abspath $(PREFIX))/bin') go install $(BUILD) ./cmd/pgmsim

dist:
	rm -rf dist/$(DIST)
	mkdir -p dist/$(DIST)
	go build $(BUILD) -o dist/$(DIST)/ ./cmd/pgmsim
	cp -R README.md docs examples internal/record/pb/record.proto dist/$(DIST)/
	rm dist/$(DIST)/examples/*_test.go
	tar -C dist -czf dist/$(DIST).tar.gz $(DIST)
	rm -rf dist/$(DIST)

clean:
	rm -rf bin/pgmsim dist
