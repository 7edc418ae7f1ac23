package placement

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	. "pgmsim/internal/dev/testkit"
)

// A recordedMIP is a tree of testdata, a number of servers, and GLPK's LP bound for them.
type recordedMIP struct {
	tree    string
	servers int
	boundMs float64
}

var recordedMIPs = []recordedMIP{
	{tree: "n25.csv", servers: 3, boundMs: 61.4256},
	{tree: "n50.csv", servers: 5, boundMs: 55.8994},
	{tree: "n100.csv", servers: 5, boundMs: 60.9409},
	{tree: "n200.csv", servers: 10, boundMs: 58.1282},
	{tree: "n1000.csv", servers: 10, boundMs: 62.2403},
}

func TestLPBounds(t *testing.T) {
	const roundingMs = 1e-4
	Tool(t, "glpsol", "glpk-utils")
	for _, c := range recordedMIPs {
		mip := Must(recordedModel(c.tree).MakespanMIP(Request{Servers: c.servers}))
		got := Must(mip.Bound(t.Context(), 5*time.Minute))
		if math.Abs(got-c.boundMs) > roundingMs {
			t.Errorf("%s: bound %.4f, want %.4f", c.tree, got, c.boundMs)
		}
	}
}

func solved(t *testing.T, mip *MIP) float64 {
	return Must(mip.Solve(t.Context(), time.Minute))
}

func TestGLPKAgreesWithOptimal(t *testing.T) {
	const (
		glpkTolerance = 1e-5
		marginMs      = 1e-3 // keeps a target clear of that tolerance
	)
	Tool(t, "glpsol", "glpk-utils")
	for seed := range uint64(30) {
		rng := rand.New(rand.NewPCG(seed, 4))
		m := randomModel(rng, 2+rng.IntN(16), false)
		r := randomRequest(rng, m)
		r.Servers = 1 + len(r.Fixed) + rng.IntN(4)

		wantMs := makespanOf(m, r)
		gotMs := solved(t, Must(m.MakespanMIP(r)))
		if math.Abs(gotMs-wantMs) > glpkTolerance*(1+wantMs) {
			t.Errorf("seed %d: GLPK gives %v ms, the dynamic program %v", seed, gotMs, wantMs)
		}

		wantServers := Must(m.Fewest(r, wantMs+marginMs))
		gotServers := solved(t, Must(m.ServersMIP(r, wantMs+marginMs)))
		if gotServers != float64(wantServers) {
			t.Errorf("seed %d: GLPK needs %v servers, the dynamic program %d", seed, gotServers, wantServers)
		}
	}
}

func TestIDsCannotReachTheLPSyntax(t *testing.T) {
	Tool(t, "glpsol", "glpk-utils")
	m := modelOf("End,x_1_0 >= 7,3,0", `x_1_0 >= 7,Bounds \ é,4,0`)
	got := solved(t, Must(m.MakespanMIP(Request{Servers: 2})))
	if got != 7 {
		t.Errorf("got %v, want 7", got)
	}
}

func TestNoValueWithoutSolverOrTime(t *testing.T) {
	Tool(t, "glpsol", "glpk-utils")
	mip := Must(recordedModel("n200.csv").MakespanMIP(Request{Servers: 10}))
	_, err := mip.Solve(t.Context(), time.Millisecond)
	if !errors.Is(err, ErrTimeLimit) {
		t.Errorf("got %v", err)
	}
	t.Setenv("PATH", t.TempDir())
	_, err = mip.Bound(t.Context(), time.Minute)
	if !errors.Is(err, ErrNoSolver) {
		t.Errorf("got %v", err)
	}
}
