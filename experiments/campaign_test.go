package experiments

import (
	"context"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"pgmsim/internal/base/badinput"
	. "pgmsim/internal/dev/testkit"
	"pgmsim/results"
)

func TestTheSameBytesWhateverTheWay(t *testing.T) {
	config := Write(t, t.TempDir(), "study.yaml", strings.Replace(study, "report: false", "report: true", 1))
	first := t.TempDir()
	runIn(t, config, Options{Dir: first, Workers: 1})
	want := outputsOf(first)
	if len(want) != 11 {
		t.Fatalf("wrote %v", slices.Collect(maps.Keys(want)))
	}
	for name, way := range map[string]func(dir string){
		"many workers":        func(dir string) { runIn(t, config, Options{Dir: dir, Workers: 7}) },
		"the resolved config": func(dir string) { runIn(t, filepath.Join(first, "config.yaml"), Options{Dir: dir}) },
		"grown step by step": func(dir string) {
			runIn(t, config, Options{Dir: dir}, "repeat=1", "placement.method=random", "output.deliveries=false")
			runIn(t, config, Options{Dir: dir}, "placement.method=random")
			f := runIn(t, config, Options{Dir: dir})
			if f.Ran != 12 || f.Kept != 6 || f.notes != nil {
				t.Errorf("growing the sweep: %+v", f)
			}
		},
		"shards at the same time": func(dir string) {
			var shards sync.WaitGroup
			for i := range 3 {
				shards.Go(func() {
					f := runIn(t, config, Options{Dir: dir, Shard: Shard{Index: i, Count: 3}})
					if f.Ran != 6 {
						t.Errorf("shard %d: %+v", i, f)
					}
				})
			}
			shards.Wait()
		},
		"shards merged": func(dir string) {
			other := t.TempDir()
			runIn(t, config, Options{Dir: other, Shard: Shard{Index: 1, Count: 2}})
			runIn(t, config, Options{Dir: dir, Shard: Shard{Index: 0, Count: 2}})
			missing := Must(results.Build(t.Context(), dir)).Missing
			if len(missing) != 9 || !strings.Contains(Text(other, "runs.csv"), missing[0].ID) {
				t.Errorf("missing: %v", missing)
			}
			Must(results.Merge(t.Context(), dir, other))
			Must(0, Must(Load(dir)).TryCures(t.Context(), Options{Dir: dir}))
			Must(results.Build(t.Context(), dir))
		},
	} {
		dir := t.TempDir()
		way(dir)
		if !maps.Equal(outputsOf(dir), want) {
			t.Errorf("%s: the outputs differ", name)
		}
	}
}

func TestDamageIsFoundAndRedone(t *testing.T) {
	config := Write(t, t.TempDir(), "study.yaml", study)
	dir := t.TempDir()
	runIn(t, config, Options{Dir: dir})
	want := outputsOf(dir)
	records := Must(filepath.Glob(filepath.Join(dir, "records", "*")))
	flipped := []byte(Text(records[0]))
	flipped[len(flipped)/2] ^= 1
	for i, content := range []string{string(flipped), Text(records[1])[:500], "", Text(records[9])} {
		Write(t, "", records[i], content)
	}
	s := Must(results.Build(t.Context(), dir))
	if len(s.Missing) != 4 || s.Finished != 14 || !strings.Contains(s.Missing[0].Why, "damaged") {
		t.Errorf("the report misses %v", s.Missing)
	}
	leftover := Write(t, "", records[0]+".partial-1", "from a killed process")
	f := runIn(t, config, Options{Dir: dir})
	if f.Ran != 4 || len(f.notes) != 4 || !maps.Equal(outputsOf(dir), want) {
		t.Errorf("got %+v", f)
	}
	if _, err := os.Stat(leftover); err == nil {
		t.Error("the unfinished record is still there")
	}
}

func TestAChangedFileIsNeitherMixedInNorLost(t *testing.T) {
	home := t.TempDir()
	dir := t.TempDir()
	const text = "topology: {file: net.csv}\ntraffic: {packets: 20}\nplacement: {method: all}\noutput: {report: false}"
	config := Write(t, home, "c.yaml", text)
	Write(t, home, "net.csv", "from,to,delay_ms,loss\ns,a,10,0.1\na,r,10,0.1\n")
	runIn(t, config, Options{Dir: dir})
	before := outputsOf(dir)
	Write(t, home, "net.csv", "From;To;Delay (ms);Loss\r\ns;a;10;10%\r\na;r;10;10%\r\n")
	f := runIn(t, config, Options{Dir: dir})
	if f.Ran != 0 {
		t.Errorf("the same network, saved another way: %+v", f)
	}
	Write(t, home, "net.csv", "from,to,delay_ms,loss\ns,a,50,0.1\na,r,10,0.1\n")
	f = runIn(t, config, Options{Dir: dir})
	earlier := filepath.Join(dir, "earlier", "1")
	runs := Table(t, filepath.Join(dir, "runs.csv"))
	if f.Ran != 1 || len(runs) != 1 || runs[0].Float("floor_ms") < 60 || !strings.Contains(f.notes[0], earlier) {
		t.Errorf("got %+v and %v", f, runs)
	}
	if Text(earlier, "packets.csv") != before["packets.csv"] {
		t.Error("the earlier outputs are gone")
	}
	f = runIn(t, earlier, Options{Dir: dir})
	if f.Ran != 0 || Text(dir, "runs.csv") != before["runs.csv"] {
		t.Errorf("going back to the earlier config: %+v", f)
	}
}

func TestAnInterruptKeepsWhatIsFinished(t *testing.T) {
	config := Write(t, t.TempDir(), "study.yaml", study)
	dir := t.TempDir()
	ctx, interrupt := context.WithCancel(t.Context())
	o := Options{Dir: dir, Workers: 1, Progress: func(done float64, _ int) {
		if done == 5 {
			interrupt()
		}
	}}
	outcome, err := Must(Must(Load(config)).Prepare(ctx, o)).Run(ctx)
	if !errors.Is(err, context.Canceled) || outcome.Ran != 5 {
		t.Fatalf("got %+v, %v", outcome, err)
	}
	f := runIn(t, config, Options{Dir: dir})
	if f.Kept != 5 || f.Ran != 13 {
		t.Errorf("got %+v", f)
	}
}

func TestAnotherConfigTakingTheFolderIsAnError(t *testing.T) {
	config := Write(t, t.TempDir(), "study.yaml", study)
	dir := t.TempDir()
	o := Options{Dir: dir, Workers: 1, Progress: func(done float64, _ int) {
		if done == 5 {
			runIn(t, config, Options{Dir: dir}, "seed=2", "repeat=1")
		}
	}}
	_, err := Must(Must(Load(config)).Prepare(t.Context(), o)).Run(t.Context())
	if err == nil || !strings.Contains(err.Error(), "took over") {
		t.Errorf("got %v", err)
	}
	f := runIn(t, config, Options{Dir: dir})
	if f.Kept != 18 {
		t.Errorf("afterwards: %+v", f)
	}
}

func TestAUsersOwnFilesAreLeftAlone(t *testing.T) {
	dir := t.TempDir()
	config := Write(t, dir, "config.yaml", study)
	_, err := Must(Must(Load(config)).Prepare(t.Context(), Options{Dir: dir})).Run(t.Context())
	if !badinput.Is(err) || Text(config) != study {
		t.Errorf("got %v", err)
	}
}

func TestRunsDoneSincePrepareAreNotRepeated(t *testing.T) {
	config := Write(t, t.TempDir(), "study.yaml", study)
	dir := t.TempDir()
	var notes []string
	o := Options{Dir: dir, Note: func(note string) { notes = append(notes, note) }}
	late := Must(Must(Load(config)).Prepare(t.Context(), o))
	runIn(t, config, Options{Dir: dir, Shard: Shard{Index: 0, Count: 3}})
	outcome := Must(late.Run(t.Context()))
	if outcome != (Outcome{Ran: 12, Kept: 6}) || len(notes) != 1 || !strings.Contains(notes[0], "another process") {
		t.Errorf("got %+v, noting %q", outcome, notes)
	}
}

func TestOverlappingShardsDoEachRunOnce(t *testing.T) {
	config := Write(t, t.TempDir(), "study.yaml", study)
	dir := t.TempDir()
	var ran atomic.Int64
	var group sync.WaitGroup
	for _, shard := range []Shard{{}, {}, {Index: 0, Count: 2}, {Index: 1, Count: 2}, {Index: 1, Count: 3}} {
		group.Go(func() { ran.Add(int64(runIn(t, config, Options{Dir: dir, Shard: shard}).Ran)) })
	}
	group.Wait()
	rows := len(Table(t, filepath.Join(dir, "runs.csv")))
	if ran.Load() != 18 || rows != 18 {
		t.Errorf("%d runs were done for %d rows", ran.Load(), rows)
	}
}

func TestOutdatedOutputsAreKeptIfNoNewOnesReplaceThem(t *testing.T) {
	config := Write(t, t.TempDir(), "study.yaml", study)
	dir := t.TempDir()
	runIn(t, config, Options{Dir: dir}, "repeat=1")
	before := Text(dir, "runs.csv")
	Must(0, Must(Must(Load(config)).Prepare(t.Context(), Options{Dir: dir})).SetUp(t.Context()))
	runIn(t, config, Options{Dir: dir}, "repeat=1", "seed=2")
	if Text(dir, "earlier", "1", "runs.csv") != before {
		t.Error("the first outputs are gone")
	}
}
