package infer

import (
	"encoding/binary"
	"fmt"
	"maps"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgmsim/cmd/pgmsim/internal/observe"
	"pgmsim/internal/base/pgmwire"
	. "pgmsim/internal/dev/testkit"
	"pgmsim/pgm"
	"pgmsim/sim"
)

const ms = sim.Millisecond

// In the tree's order, the receivers are 10.0.0.4, 10.0.0.2 and 10.0.0.3.
const (
	forkRows = "10.0.0.1,a,5,0.01\na,b,10,0.03\nb,10.0.0.2,2,0.02\nb,10.0.0.3,6,0.04\na,10.0.0.4,8,0.02\n"

	nodeA, lone, nodeB, first, second = 1, 2, 3, 4, 5
)

func fork(change func(*pgm.Scenario)) pgm.Scenario {
	s := scenarioOn(treeOf(forkRows), 4000, 1)
	s.Settings.Window = pgm.Capacity{}
	if change != nil {
		change(&s)
	}
	return s
}

func write(t testing.TB, r Request) (n *Inference, dir string) {
	n = Must(Run(t.Context(), r))
	dir = t.TempDir()
	Must(0, n.Write(t.Context(), dir))
	return n, dir
}

func wantInConfig(t *testing.T, n *Inference, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(n.config(), part) {
			t.Errorf("no %q in\n%s", part, n.config())
		}
	}
}

func wantCaveat(t *testing.T, n *Inference, part string) {
	t.Helper()
	if caveats := strings.Join(n.caveats(), "\n"); !strings.Contains(caveats, part) {
		t.Errorf("no %q in\n%s", part, caveats)
	}
}

func wantFork(t *testing.T, n *Inference, mostPoints float64) {
	t.Helper()
	var s score
	s.add(n.network, treeOf(forkRows))
	if s.falseLinks+s.missed > 0 || s.links != 5 || 100*s.worstLoss > mostPoints {
		t.Errorf("%+v in\n%s", s, n.networkTable().Text(100))
	}
}

func TestWhatIsObservedIsWhatTheRunMeasured(t *testing.T) {
	s := fork(func(s *pgm.Scenario) { s.Settings.Window = pgm.Capacity{Packets: 90} })
	result := Must(pgm.Run(t.Context(), s))
	var incomplete []string
	sumMs := 0.0
	for seq, p := range result.Packets {
		if p.Missing > 0 {
			incomplete = append(incomplete, fmt.Sprint(seq))
		} else {
			sumMs += p.Makespan.Ms()
		}
	}
	n, dir := write(t, capture(t, s).request(lone, first, second))
	observed := Table(t, filepath.Join(dir, observedFile))[0]
	near(t, "NAKs", observed.Float("sender_naks"), float64(result.SenderNAKs), 0)
	near(t, "repairs", observed.Float("sender_rdata"), float64(result.SenderRepairs), 0)
	near(t, "the makespan", observed.Float("mean_makespan_ms"), sumMs/float64(4000-len(incomplete)), 0.05)
	var unrepaired []string
	for _, row := range Table(t, filepath.Join(dir, unrepairedFile)) {
		unrepaired = append(unrepaired, row["seq"])
	}
	if len(incomplete) == 0 || !slices.Equal(unrepaired, incomplete) {
		t.Errorf("never repaired: %v, not %v", unrepaired, incomplete)
	}
	naks := 0
	for _, row := range Table(t, filepath.Join(dir, timelineFile)) {
		naks += row.Int("sender_naks")
	}
	near(t, "NAKs over time", float64(naks), float64(result.SenderNAKs), 0)
	most := Table(t, filepath.Join(dir, receiversFile))[0]
	if most["receiver"] != "10.0.0.3" || most.Int("naks") != int(result.Receivers[1].NAKs) {
		t.Errorf("asks most: %v", most)
	}
	near(t, "its round trip", most.Float("round_trip_ms"), 42, 0.1)
	wantInConfig(t, n, "window: 90 ")
}

func filesOf(dir string) map[string]string {
	files := map[string]string{}
	for _, entry := range Must(os.ReadDir(dir)) {
		files[entry.Name()] = Text(dir, entry.Name())
	}
	return files
}

func TestWorkersAndTheOrderOfFilesChangeNoByte(t *testing.T) {
	captured := capture(t, fork(nil))
	_, dir := write(t, captured.request(first, second))
	other := captured.request(second, first)
	other.Workers = 3
	_, otherDir := write(t, other)
	if files := filesOf(dir); len(files) != 8 || !maps.Equal(files, filesOf(otherDir)) {
		t.Errorf("the folders differ, or lack some of %v", slices.Sorted(maps.Keys(files)))
	}
}

func TestClocksAndSequenceNumbersMayStartAnywhere(t *testing.T) {
	// Without lists, each frame has its numbers in fixed places.
	captured := capture(t, fork(func(s *pgm.Scenario) { s.Settings.NAKListLength = 0 }))
	before := Must(Run(t.Context(), captured.request(first)))
	for node := range captured.captures {
		captured.edit(node, func(frame []byte) bool {
			const beforeWrap = 1<<32 - 2000
			words := map[byte]int{pgmwire.SPM: 3, pgmwire.ODATA: 2, pgmwire.RDATA: 2, pgmwire.NAK: 1, pgmwire.NCF: 1}
			for i := range words[frame[typeAt]] {
				word := frame[seqAt+4*i:]
				binary.BigEndian.PutUint32(word, binary.BigEndian.Uint32(word)+beforeWrap)
			}
			return true
		})
	}
	captured.edit(first, func(frame []byte) bool {
		at := timeOf(frame)
		at += 3600*sim.Second + at/5000 // 200 ppm
		binary.BigEndian.PutUint32(frame[secondsAt:], uint32(at/sim.Second))
		binary.BigEndian.PutUint32(frame[nsAt:], uint32(at%sim.Second))
		return true
	})
	after := Must(Run(t.Context(), captured.request(first)))
	near(t, "the makespan", after.makespans.MeanMs, before.makespans.MeanMs, 0.01)
	for i, v := range before.network.links() {
		near(t, "a loss", after.network.links()[i].loss, v.loss, 1e-6)
		near(t, "a delay", after.network.links()[i].awayMs, v.awayMs, 0.01)
	}
}

func timeOf(frame []byte) sim.Time {
	seconds := sim.Time(binary.BigEndian.Uint32(frame[secondsAt:]))
	return seconds*sim.Second + sim.Time(binary.BigEndian.Uint32(frame[nsAt:]))
}

func TestACapturesOwnDropsAreNoLosses(t *testing.T) {
	captured := capture(t, fork(nil))
	whole := Must(Run(t.Context(), captured.request(lone, first, second)))
	captured.drop(0.03)
	n := Must(Run(t.Context(), captured.request(lone, first, second)))
	for i, v := range whole.network.links() {
		near(t, "the loss to "+v.name, n.network.links()[i].loss, v.loss, 0.0015)
	}
	near(t, "never repaired", float64(len(n.unrepaired)), 0, 0)
	wantCaveat(t, n, "has itself dropped 2.")
	wantCaveat(t, n, "count as its own drops")
}

func TestALogServesInPlaceOfACapture(t *testing.T) {
	captured := capture(t, fork(nil))
	byCapture := Must(Run(t.Context(), captured.request(first)))
	var plain, spreadsheet strings.Builder
	spreadsheet.WriteString("\ufeffsep=;\r\nMissed in London\r\nTime;Sequence number\r\n")
	for _, gap := range byCapture.witnesses[0].Record.Gaps {
		fmt.Fprintln(&plain, gap)
		fmt.Fprintf(&spreadsheet, "12:00;\"%#x\"\r\n", gap)
	}
	for _, log := range []string{plain.String(), spreadsheet.String()} {
		r := captured.request()
		address := netip.MustParseAddr("10.0.0.2")
		r.Subscribers = []observe.Subscriber{{File: fileOf("log.csv", []byte(log)), Address: address}}
		for i, v := range Must(Run(t.Context(), r)).network.links() {
			near(t, "the loss to "+v.name, v.loss, byCapture.network.links()[i].loss, 1e-4)
		}
	}
}

func TestTheSettingsAreReadFromTheCapture(t *testing.T) {
	openpgm := func(s *pgm.Scenario) {
		s.Settings = Must(pgm.Profile("openpgm"))
		s.Settings.Window = pgm.Capacity{}
		s.Settings.RateLimitBps = 0
	}
	for name, c := range map[string]struct {
		change func(*pgm.Scenario)
		want   []string
	}{
		"libzmq": {func(*pgm.Scenario) {}, []string{"profile: zeromq", "rate: 136kbps", "packets: 4000"}},
		"timers": {func(s *pgm.Scenario) {
			openpgm(s)
			s.Settings.NAKBackoff = 20 * ms
			s.Settings.DataWait.Fixed = 400 * ms
			s.Settings.NCFWait.Fixed = 400 * ms
		}, []string{"profile: openpgm", "nak_backoff: 20ms", "data_wait: 400ms", "headers: ip"}},
		"a hold": {func(s *pgm.Scenario) {
			openpgm(s)
			s.Settings.RepairHold = 30 * ms
		}, []string{"repair_hold: 30ms"}},
		"a pace": {func(s *pgm.Scenario) { s.Settings.RepairPace = pgm.OnePerEvent; s.Traffic.RateBps = 16e3 },
			[]string{"repair_pace: one_per_event"}},
		"another stack": {func(s *pgm.Scenario) {
			openpgm(s)
			s.Settings.BackoffsInTurn = false
			s.Settings.NAKListLength = 0
		}, []string{"backoffs_in_turn: false", "nak_list: none"}},
		"Poisson":   {func(s *pgm.Scenario) { s.Traffic.Poisson = true }, []string{"file: traffic.csv"}},
		"lost NAKs": {func(s *pgm.Scenario) { s.Links.UpLoss = pgm.SameAsDown }, []string{"upstream_loss: same"}},
		"bursts": {func(s *pgm.Scenario) { s.LinkSettings = []pgm.LinkSetting{{Node: second, BurstLength: 3}} },
			[]string{"links:\n  - {to: \"10.0.0.3\", burst_length: "}},
		"passive": {func(s *pgm.Scenario) { s.Hosts = []pgm.Host{{Node: second, Passive: true}} },
			[]string{`{node: "10.0.0.3", passive: true}`}},
		"a late joiner": {func(s *pgm.Scenario) { s.Hosts = []pgm.Host{{Node: first, JoinsAt: 3 * sim.Second}} },
			[]string{`{node: "10.0.0.2", joins_at: 3`}},
	} {
		t.Run(name, func(t *testing.T) {
			n, _ := write(t, capture(t, fork(c.change)).request(second))
			wantInConfig(t, n, c.want...)
			wantFork(t, n, 1)
			// With bursts, the p99 of a short session jumps between one round of repairs and two.
			if differing := n.differing(); len(differing) > 0 && !slices.Equal(differing, []string{"p99 makespan"}) {
				t.Error(n.Text("", 0))
			}
		})
	}
}

func TestTheCheckSaysWhereItDiffers(t *testing.T) {
	s := fork(func(s *pgm.Scenario) { s.Settings.RepairLimitBps = 30e3 })
	n, dir := write(t, capture(t, s).request(lone, first, second))
	if !slices.Contains(n.differing(), "mean makespan") || !strings.Contains(Text(dir, reportFile), "differ from") {
		t.Error(n.Text("", 0))
	}
}

func TestNoTreeIsInventedWhereLosersAreHidden(t *testing.T) {
	for want, change := range map[string]func(*pgm.Scenario){
		"No receiver has lost": func(s *pgm.Scenario) { s.Tree = treeOf("10.0.0.1,10.0.0.2,5,0\n") },
		"PGM routers":          func(s *pgm.Scenario) { s.Routers = []int{nodeA} },
		"adapts the back-off":  func(s *pgm.Scenario) { s.Settings = Must(pgm.Profile("rfc")) },
		"window lasts only":    func(s *pgm.Scenario) { s.Settings.Window = pgm.Capacity{Packets: 15} },
		"has parity":           func(s *pgm.Scenario) { s.Settings.FECGroup, s.Settings.FECProactive = 8, 1 },
	} {
		captured := capture(t, fork(change))
		n, dir := write(t, captured.request())
		if files := filesOf(dir); !strings.Contains(n.missing, want) || files[networkFile]+files[configFile] != "" {
			t.Errorf("no %q in\n%s", want, n.Text("", 0))
		}
		if captured.Tree.Len() > 2 {
			n, _ = write(t, captured.request(lone, first, second))
			wantFork(t, n, 0.7)
			wantCaveat(t, n, "the tree may lack some")
		}
	}
}

func shapeOf(t *testing.T, text string) *Shape {
	return Must(ReadShape(Write(t, t.TempDir(), "shape.csv", text)))
}

func TestAGivenShapeKeepsItsNodes(t *testing.T) {
	r := capture(t, fork(nil)).request(lone, first, second)
	inferred := Must(Run(t.Context(), r)).network.nodes
	r.Shape = shapeOf(t, "from,to,delay_ms\np,a,1\na,c,0.5\nc,b,1.5\n"+
		"b,10.0.0.2,0.4\nb,10.0.0.3,1.2\na,10.0.0.4,1.6\nb,mute,7\n")
	n, dir := write(t, r)
	links := map[string]Row{}
	for _, row := range Table(t, filepath.Join(dir, networkFile)) {
		links[row["to"]] = row
	}
	for to, delayMs := range map[string]float64{"a": 5, "c": 2.5, "b": 7.5, "10.0.0.3": 6, "mute": 7} {
		near(t, "the delay to "+to, links[to].Float("delay_ms"), delayMs, 0.05)
	}
	near(t, "the chain's loss", 1-(1-links["c"].Float("loss"))*(1-links["b"].Float("loss")), inferred[2].loss, 1e-5)
	if links["a"]["from"] != "10.0.0.1" || links["c"].Float("loss_low") != 0 || links["mute"].Float("loss_high") != 1 ||
		!strings.Contains(links["c"]["caveat"], "chain") || links["a"]["caveat"] != "" {
		t.Errorf("%v", links)
	}
	wantInConfig(t, n, `{node: "mute", passive: true}`)
}

func TestALeafThatNeverAsksClearsTheLinksAboveIt(t *testing.T) {
	tree := treeOf("10.0.0.1,a,5,0\na,10.0.0.2,5,0.05\na,10.0.0.3,5,0\n")
	r := capture(t, scenarioOn(tree, 2000, 1)).request()
	r.Shape = shapeOf(t, "from,to\np,a\na,10.0.0.2\na,10.0.0.3\n")
	links := Must(Run(t.Context(), r)).network.links()
	near(t, "the shared loss", links[0].loss, 0, 0.001)
	near(t, "the receiver's", links[1].loss, 0.05, 0.01)
}

func TestALongSessionIsSampledAllOver(t *testing.T) {
	n := Must(Run(t.Context(), capture(t, fork(nil)).request()))
	p := n.newSample(n.newSilence(), 25)
	last := slices.MaxFunc(p.rows, func(a, b row) int { return int(a.packet - b.packet) })
	if p.packets > 2000 || last.packet < 2000 {
		t.Errorf("%d packets, up to %d", p.packets, last.packet)
	}
}
