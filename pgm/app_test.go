package pgm

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/pgm/internal/traffic"
	"pgmsim/sim"
)

// appDelaysMs works out each receiver's application delays from the deliveries, and from the times at which
// packets were given up. What never came is +Inf.
func appDelaysMs(s Scenario, r *Result, delays, gaveUp map[delivery]sim.Time) map[int][]float64 {
	all := map[int][]float64{}
	for _, v := range s.Tree.Receivers() {
		var inOrderAt, latestArrival sim.Time
		for seq := range s.Traffic.Offered() {
			d := delivery{seq, s.Tree.ID(v)}
			arrives := sim.Time(math.MaxInt64)
			if delay, ok := delays[d]; ok {
				arrives = r.Packets[seq].SentAt + delay
			}
			ms := math.Inf(1)
			isRebuiltWithEarlier := arrives == inOrderAt && arrives == latestArrival
			if at, ok := gaveUp[d]; ok && arrives >= max(at, inOrderAt) && !isRebuiltWithEarlier {
				inOrderAt = max(inOrderAt, at)
			} else {
				inOrderAt = max(inOrderAt, arrives)
				if inOrderAt < math.MaxInt64 {
					latestArrival = max(latestArrival, arrives)
					ms = (inOrderAt - traffic.DueAt(seq, s.Traffic.intervalNs())).Ms()
				}
			}
			all[v] = append(all[v], ms)
		}
	}
	return all
}

func timesOfGivingUp(t *testing.T, s Scenario) map[delivery]sim.Time {
	gaveUp := map[delivery]sim.Time{}
	s.OnEvent = func(e Event) {
		if e.Action == GaveUp && s.Tree.IsReceiver(e.Node) {
			gaveUp[delivery{e.Seq, s.Tree.ID(e.Node)}] = e.At
		}
	}
	Must(Run(t.Context(), s))
	return gaveUp
}

// appFigures are the mean, what was lost, the maximum, p99.9, p99 and the median.
func appFigures(delaysMs []float64) []float64 {
	sorted := slices.Sorted(slices.Values(delaysMs))
	delivered, _ := slices.BinarySearch(sorted, math.Inf(1))
	figures := []float64{0, float64(len(sorted) - delivered)}
	if delivered > 0 {
		figures[0] = stat.Mean(sorted[:delivered], nil)
	}
	for _, thousandths := range []int{1000, 999, 990, 500} {
		figures = append(figures, sorted[(thousandths*len(sorted)+999)/1000-1])
	}
	return figures
}

func checkAppFigures(t *testing.T, seed uint64, got, delaysMs []float64) {
	t.Helper()
	const exact, binned = 1e-9, 0.008
	tolerances := []float64{exact, 0, exact, binned, binned, binned}
	want := appFigures(delaysMs)
	for i := range got {
		if got[i] != want[i] && !(math.Abs(got[i]/want[i]-1) <= tolerances[i]) {
			t.Fatalf("seed %d: got %v, want %v", seed, got, want)
		}
	}
}

// oneMessageToAPacket switches off what the direct computation leaves out.
func (s *Scenario) oneMessageToAPacket() {
	s.Traffic.MessageBytes = 0
	s.Traffic.BurstMessages = 0
	s.Traffic.Poisson = false
	s.Settings.Packing = false
	s.Settings.EvictData = false
	s.Hosts = nil
}

func TestApplicationDelayEqualsADirectComputation(t *testing.T) {
	var lost, heldUp int
	for seed := range uint64(120) {
		s := randomScenario(seed)
		s.Settings.RepairsRevealLoss = true // a gap that nobody notices is in no trace
		s.Settings.SendQueue = 0            // nor is a message that is dropped
		s.oneMessageToAPacket()
		if seed%20 == 0 {
			s.Traffic.Packets = 1500
		}
		gaveUp := timesOfGivingUp(t, s)
		plainly, delays := simulatePlainly(t, s)
		want := appDelaysMs(s, plainly, delays, gaveUp)
		for _, r := range []*Result{plainly, Must(Run(t.Context(), s))} {
			var all []float64
			for _, x := range r.Receivers {
				got := []float64{x.AppMeanMs, float64(x.AppLost), x.AppMaxMs, x.AppP999Ms, x.AppP99Ms}
				checkAppFigures(t, seed, got, want[x.Node])
				all = append(all, want[x.Node]...)
				if x.AppMeanMs > 2*x.MeanDelayMs {
					heldUp++
				}
			}
			a := r.App
			checkAppFigures(t, seed, []float64{a.MeanMs, float64(a.Lost), a.MaxMs, a.P999Ms, a.P99Ms, a.P50Ms}, all)
		}
		lost += len(gaveUp)
	}
	if lost < 1000 || heldUp < 100 {
		t.Errorf("the scenarios are too tame: %d packets given up, %d receivers held up", lost, heldUp)
	}
}

func TestANodeOnAnotherBranchChangesNothing(t *testing.T) {
	const rows = "s,m,5,0.02\nm,p,5,0.05\nm,q,5,0.05\n"
	for _, profile := range Profiles() {
		var runs []map[delivery]sim.Time
		for _, added := range []string{"", "s,aa,3,0\n"} {
			s := scenario(treeOf(rows+added), profile, 500)
			s.Links.UpLoss = SameAsDown
			_, delays := simulate(t, s)
			runs = append(runs, delays)
		}
		for d, delay := range runs[0] {
			if runs[1][d] != delay {
				t.Fatalf("%s: %v took %d ns, and %d with one more leaf", profile, d, delay, runs[1][d])
			}
		}
	}
}

func TestP9999FallsOnTheThirdLongestOfTwentyThousandDelays(t *testing.T) {
	s := scenario(treeOf("0,1,10,0.001\n"), "local", 20_000)
	s.Traffic.RateBps = 8000 // so slow that no packet waits for another
	var delays []sim.Time
	s.OnDelivery = func(_, _ int, delay sim.Time) { delays = append(delays, delay) }
	app := Must(Run(t.Context(), s)).App
	slices.Sort(delays)
	wantMs := delays[len(delays)-3].Ms()
	if math.Abs(app.P9999Ms/wantMs-1) > 0.008 || app.P9999Ms <= app.P999Ms {
		t.Errorf("got %v ms, and %v for p99.9; want %v", app.P9999Ms, app.P999Ms, wantMs)
	}
}
