package experiments

import (
	"context"
	"iter"
	"slices"
	"strings"
	"testing"

	"pgmsim/internal/base/badinput"
	. "pgmsim/internal/dev/testkit"
	"pgmsim/pgm"
	"pgmsim/placement"
	"pgmsim/results"
	"pgmsim/sim"
)

const ownStudy = `repeat: 2
topology: {nodes: 25}
placement: {servers: 3}
traffic: {duration: 1s}
output: {report: false}
`

func withMethod(version string, place func(context.Context, Problem) ([]int, error)) Loader {
	return Loader{Methods: map[string]Method{"mine": {Version: version, Place: place}}}
}

func likeLongPath(_ context.Context, p Problem) ([]int, error) {
	return p.Model.Place(placement.Request{Method: placement.LongPath, Servers: 1 + p.Choose})
}

func runOwn(t *testing.T, l Loader, dir string, sets ...string) (Outcome, []Row) {
	e := Must(l.Load(Write(t, t.TempDir(), "c.yaml", ownStudy), sets...))
	outcome := Must(Must(e.Prepare(t.Context(), Options{Dir: dir})).Run(t.Context()))
	Must(results.Build(t.Context(), dir))
	return outcome, Table(t, dir+"/runs.csv")
}

func TestAGoMethodJoinsASweepUnderItsVersion(t *testing.T) {
	const sweep = "sweep.placement.method=[longpath, mine]"
	dir := t.TempDir()
	_, runs := runOwn(t, withMethod("1", likeLongPath), dir, sweep)
	for repetition, builtIn := range runs[:2] {
		mine := runs[2+repetition]
		if mine["placement.method"] != "mine" || mine["mean_makespan_ms"] != builtIn["mean_makespan_ms"] {
			t.Errorf("the same servers gave %v and %v", mine, builtIn)
		}
	}
	same, _ := runOwn(t, withMethod("1", likeLongPath), dir, sweep)
	changed, _ := runOwn(t, withMethod("2", likeLongPath), dir, sweep)
	if same != (Outcome{Kept: 4}) || changed != (Outcome{Ran: 2, Kept: 2}) {
		t.Errorf("the same version: %+v; another: %+v", same, changed)
	}
}

func TestGoFunctionsReachThePartsOfASuite(t *testing.T) {
	dir := t.TempDir()
	Write(t, dir, "method.yaml", "topology: {nodes: 25}\nplacement: {method: mine, servers: 3}")
	Write(t, dir, "source.yaml", "traffic: {source: once}")
	l := withMethod("1", likeLongPath)
	once := func(uint64) iter.Seq[pgm.Message] { return slices.Values([]pgm.Message{{Bytes: 100}}) }
	l.Sources = map[string]Source{"once": {Version: "1", Messages: once}}
	parts := Must(l.Load(Write(t, dir, "suite.yaml", "experiments: [method.yaml, source.yaml]"))).Parts()
	placed := Must(parts[0].Scenario(t.Context(), ""))
	fed := Must(parts[1].Scenario(t.Context(), ""))
	if len(placed.Servers) != 3 || fed.Traffic.Offered() != 1 {
		t.Errorf("got the servers %v, and %d messages", placed.Servers, fed.Traffic.Offered())
	}
}

func TestABadGoMethodGetsAClearError(t *testing.T) {
	config := Write(t, t.TempDir(), "c.yaml", ownStudy)
	outside := func(context.Context, Problem) ([]int, error) { return []int{-1}, nil }
	hangs := func(context.Context, Problem) ([]int, error) {
		<-t.Context().Done()
		return nil, nil
	}
	for want, l := range map[string]Loader{
		"method mine: it chose node -1": withMethod("1", outside),
		"no answer within 200ms":        withMethod("1", hangs),
		"needs a Version":               withMethod("", likeLongPath),
		"is a built-in method":          {Methods: map[string]Method{"optimal": {Version: "1", Place: outside}}},
		`"mine" is not one of`:          {},
	} {
		e, err := l.Load(config, "placement.method=mine", "placement.time_limit=200ms")
		if err == nil {
			_, err = e.Scenario(t.Context(), "")
		}
		if !badinput.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestGoTrafficEqualsTheSameBuiltInTraffic(t *testing.T) {
	var seeds []uint64
	steady := func(seed uint64) iter.Seq[pgm.Message] {
		return func(yield func(pgm.Message) bool) {
			for at := sim.Time(0); yield(pgm.Message{At: at, Bytes: 1000}); at += 16 * sim.Millisecond {
			}
		}
	}
	withSource := func(version string, messages func(uint64) iter.Seq[pgm.Message]) Loader {
		return Loader{Sources: map[string]Source{"steady": {Version: version, Messages: messages}}}
	}
	dir := t.TempDir()
	_, want := runOwn(t, Loader{}, t.TempDir())
	_, got := runOwn(t, withSource("1", steady), dir, "traffic.source=steady")
	for i := range want {
		if got[i]["app_mean_ms"] != want[i]["app_mean_ms"] {
			t.Errorf("got %v, want %v", got[i], want[i])
		}
	}
	changed, _ := runOwn(t, withSource("2", steady), dir, "traffic.source=steady")
	if changed.Ran != 2 {
		t.Errorf("another version: %+v", changed)
	}

	noting := withSource("1", func(seed uint64) iter.Seq[pgm.Message] {
		seeds = append(seeds, seed)
		return steady(seed)
	})
	e := Must(noting.Load(dir))
	seeds = nil
	for run := range e.Runs(Shard{}) {
		Must(e.Scenario(t.Context(), run.ID))
	}
	if len(slices.Compact(seeds)) != 2 {
		t.Errorf("two repetitions had the seeds %v", seeds)
	}
	if _, err := Load(dir); !badinput.Is(err) || !strings.Contains(err.Error(), "no Go function") {
		t.Errorf("without the function: %v", err)
	}
}
