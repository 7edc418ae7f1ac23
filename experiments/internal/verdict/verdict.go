// Package verdict says why a run lost data or held it back: the first cause, not the timer that fired last,
// and the config key that would cure it.
package verdict

import (
	"cmp"
	"fmt"
	"math"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/membudget"
	"pgmsim/internal/base/units"
	"pgmsim/internal/record/pb"
	"pgmsim/pgm"
	"pgmsim/sim"
)

// A run is a scenario and what came of it.
type run struct {
	pgm.Scenario
	*pgm.Result
}

// A check looks for one cause, and returns nil if the run does not have it.
type check func(*run) *pb.Finding

// Find returns a finding for each symptom that a run has.
func Find(s pgm.Scenario, result *pgm.Result) []*pb.Finding {
	r := &run{Scenario: s, Result: result}
	var findings []*pb.Finding
	// Each list has the causes that lead to others first, and ends with a check that always answers.
	diagnose := func(symptom pb.Finding_Symptom, present bool, checks ...check) {
		for i := 0; present && i < len(checks); i++ {
			f := checks[i](r)
			if f != nil {
				f.Symptom = symptom
				findings = append(findings, f)
				return
			}
		}
	}
	diagnose(pb.Finding_SYMPTOM_CUT_SHORT, r.CutShortAt > 0, memoryLimit)
	diagnose(pb.Finding_SYMPTOM_LOST, r.lostDeliveries() > 0 || r.App.Lost > 0 && r.Unsent == 0,
		deadLink, lastingOutage, slowLink, fullQueue, slowReader, smallBuffer, passiveHost, unheardNAKs,
		growingQueue, commonestCause)
	diagnose(pb.Finding_SYMPTOM_HELD_BACK, r.isHeldBack(), windowScheme, rateLimit)
	diagnose(pb.Finding_SYMPTOM_QUEUE_GROWING, r.hasGrowingQueue() || slowReader(r) != nil,
		slowLink, slowReader, growingQueue)
	return findings
}

func (r *run) lostDeliveries() int64 {
	l := r.Lost
	return l.Window + l.Store + l.NCFRetries + l.DataRetries + l.Drain + l.Unnoticed + l.NoSPM + l.AtJoin
}

// intervalMs is the mean time between the packets that were sent, which is longer where they hold several messages.
func (r *run) intervalMs() float64 {
	messagesPerPacket := float64(r.Offered-r.Unsent) / float64(max(r.Sent, 1))
	return r.Traffic.IntervalMs() * max(messagesPerPacket, 1)
}

// noticeable is the least wait or growth that is worth a word.
const noticeable = sim.Millisecond

func (r *run) isHeldBack() bool {
	return r.Unsent > 0 && r.CutShortAt == 0 || r.LongestWait >= noticeable
}

// hasGrowingQueue needs enough packets that some in each tenth of the run have met no loss.
func (r *run) hasGrowingQueue() bool {
	const enoughPackets = 100
	return r.QueueGrowth >= noticeable && r.Sent >= enoughPackets
}

func finding(code, key, value, format string, args ...any) *pb.Finding {
	return &pb.Finding{Code: code, CureKey: key, CureValue: value, Cause: fmt.Sprintf(format, args...)}
}

func memoryLimit(r *run) *pb.Finding {
	const mib = 1 << 20
	doubledMiB := 2 * cmp.Or(r.MemoryBytes, membudget.DefaultRunBytes) / mib
	return finding("memory_limit", "memory_limit", fmt.Sprint(doubledMiB, "MiB"),
		"so many losses were open at once that the run reached its limit on memory")
}

func (r *run) linkName(v int) string {
	return badinput.Quote(r.Tree.ID(r.Tree.Parent(v))) + " to " + badinput.Quote(r.Tree.ID(v))
}

// roundUp keeps two digits.
func roundUp(x float64) float64 {
	step := math.Pow(10, math.Floor(math.Log10(x))-1)
	return units.Scale(math.Ceil(x/step), step)
}

func spellRate(bps float64) string {
	unit := "bps"
	for _, larger := range []string{"kbps", "Mbps", "Gbps"} {
		if bps >= 1000 {
			bps /= 1000
			unit = larger
		}
	}
	return units.Format(units.Digits(bps, 3)) + unit
}

func spellTime(t sim.Time) string {
	if t >= sim.Second {
		return units.Format(roundUp(t.Ms()/1000)) + "s"
	}
	return units.Format(roundUp(max(t.Ms(), 1))) + "ms"
}
