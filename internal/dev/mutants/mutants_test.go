//go:build mutants && unix

// Package mutants measures the tests: it plants small bugs, one at a time, and lists those that no test notices.
// `make mutants` runs it.
package mutants

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// A target is a package to mutate. Its own tests judge it first, and then those of wider, the cheapest first.
type target struct {
	folder string
	wider  []string
}

var targets = map[string]target{
	"role":       {"pgm/internal/role", []string{"pgm", "experiments"}},
	"tally":      {"pgm/internal/tally", []string{"pgm", "experiments"}},
	"session":    {"pgm/internal/session", []string{"pgm", "experiments"}},
	"verdict":    {"experiments/internal/verdict", []string{"experiments"}},
	"cure":       {"experiments/internal/cure", []string{"experiments"}},
	"results":    {"results", []string{"experiments", "cmd/pgmsim"}},
	"scoreboard": {"results/internal/scoreboard", []string{"results", "cmd/pgmsim"}},
	"tune":       {"cmd/pgmsim/internal/tune", []string{"cmd/pgmsim"}},
	"observe":    {"cmd/pgmsim/internal/observe", []string{"cmd/pgmsim/internal/infer"}},
	"tomography": {"cmd/pgmsim/internal/tomography", []string{"cmd/pgmsim/internal/infer"}},
	"infer":      {"cmd/pgmsim/internal/infer", []string{"cmd/pgmsim"}},
	"config":     {"internal/config", []string{"experiments", "cmd/pgmsim"}},
}

var (
	names   = flag.String("targets", "", "the targets, with spaces between them; all if empty")
	seed    = flag.Uint64("seed", 1, "the seed of the sample")
	count   = flag.Int("sample", 50, "the most mutants of each target")
	places  = flag.String("at", "", "only mutants at these places, each FILE, FILE:LINE or FILE:LINE:COLUMN")
	ownOnly = flag.Bool("own", false, "run only each target's own tests")
)

func TestMutants(t *testing.T) {
	chosen := strings.Fields(*names)
	if len(chosen) == 0 {
		chosen = slices.Sorted(maps.Keys(targets))
	}
	samples, overlay := map[string][]mutant{}, map[string]string{}
	for _, name := range chosen {
		target, ok := targets[name]
		if !ok {
			t.Fatalf("there is no target %q", name)
		}
		pkg := load(t, target.folder)
		samples[name] = sample(pkg)
		maps.Copy(overlay, pkg.withMutants(samples[name]))
	}
	suites := newSuites(t, overlay)
	for _, name := range chosen {
		judge(suites, name, samples[name])
	}
}

// sample draws mutants that compile, and returns them in the order of the source.
func sample(pkg *source) []mutant {
	all := pkg.mutants()
	var drawn []mutant
	for _, i := range rand.New(rand.NewPCG(*seed, 0)).Perm(len(all)) {
		if len(drawn) < *count && isWanted(all[i]) && pkg.compiles(all[i]) {
			drawn = append(drawn, all[i])
		}
	}
	slices.SortStableFunc(drawn, func(a, b mutant) int { return int(a.from - b.from) })
	return drawn
}

func isWanted(m mutant) bool {
	isAt := func(place string) bool { return strings.Contains("/"+m.place+":", "/"+place+":") }
	return *places == "" || slices.ContainsFunc(strings.Fields(*places), isAt)
}

// judge prints the mutants that survive, and the score.
func judge(suites *suites, name string, mutants []mutant) {
	folders := []string{targets[name].folder}
	if !*ownOnly {
		folders = append(folders, targets[name].wider...)
	}
	caught := 0
	for _, m := range mutants {
		if slices.ContainsFunc(folders, func(folder string) bool { return suites.catches(folder, m) }) {
			caught++
		} else {
			fmt.Println(m)
		}
	}
	fmt.Printf("%s: caught %d/%d with seed %d\n", name, caught, len(mutants), *seed)
}
