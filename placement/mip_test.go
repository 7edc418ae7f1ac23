package placement

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	. "pgmsim/internal/dev/testkit"
)

func TestLPBounds(t *testing.T) {
	Tool(t, "glpsol", "glpk-utils")
	for _, c := range []struct {
		tree    string
		servers int
		want    float64
	}{{"n25.csv", 3, 61.4256}, {"n50.csv", 5, 55.8994}, {"n100.csv", 5, 60.9409}, {"n200.csv", 10, 58.1282}, {"n1000.csv", 10, 62.2403}} {
		mip := Must(recordedModel(c.tree).MakespanMIP(Request{Servers: c.servers}))
		if got := Must(mip.Bound(t.Context(), 5*time.Minute)); math.Abs(got-c.want) > 1e-4 {
			t.Errorf("%s: bound %.4f, want %.4f", c.tree, got, c.want)
		}
	}
}

func TestGLPKAgreesWithOptimal(t *testing.T) {
	Tool(t, "glpsol", "glpk-utils")
	for seed := range uint64(30) {
		rng := rand.New(rand.NewPCG(seed, 4))
		m, r := randomProblem(rng, 2+rng.IntN(16), false)
		r.Servers = 1 + len(r.Fixed) + rng.IntN(4)
		want := makespanOf(m, r)
		if got := Must(Must(m.MakespanMIP(r)).Solve(t.Context(), time.Minute)); math.Abs(got-want) > 1e-5*(1+want) {
			t.Errorf("seed %d: GLPK gives %v ms, the dynamic program %v", seed, got, want)
		}
		fewest := Must(m.Fewest(r, want+1e-3))
		if got := Must(Must(m.ServersMIP(r, want+1e-3)).Solve(t.Context(), time.Minute)); got != float64(fewest) {
			t.Errorf("seed %d: GLPK needs %v servers, the dynamic program %d", seed, got, fewest)
		}
	}
}

func TestIDsCannotReachTheLPSyntax(t *testing.T) {
	Tool(t, "glpsol", "glpk-utils")
	m := modelOf("End,x_1_0 >= 7,3,0\nx_1_0 >= 7,Bounds \\ é,4,0\n")
	if got := Must(Must(m.MakespanMIP(Request{Servers: 2})).Solve(t.Context(), time.Minute)); got != 7 {
		t.Errorf("got %v, want 7", got)
	}
}

func TestNoValueWithoutSolverOrTime(t *testing.T) {
	Tool(t, "glpsol", "glpk-utils")
	mip := Must(recordedModel("n200.csv").MakespanMIP(Request{Servers: 10}))
	if _, err := mip.Solve(t.Context(), time.Millisecond); !errors.Is(err, ErrTimeLimit) {
		t.Errorf("got %v", err)
	}
	t.Setenv("PATH", t.TempDir())
	if _, err := mip.Bound(t.Context(), time.Minute); !errors.Is(err, ErrNoSolver) {
		t.Errorf("got %v", err)
	}
}
