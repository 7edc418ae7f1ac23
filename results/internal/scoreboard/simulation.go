package scoreboard

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"pgmsim/internal/base/interval"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/column"
	"pgmsim/internal/record"
	"pgmsim/internal/record/pb"
	"pgmsim/sim"
)

// This file has the claims of section VI.D, which are about PGM. The paper ran them in ns-2.

func (e *experiment) incompletePct(profile, method string) float64 {
	return interval.Of(e.sample(column.IncompleteShare, where{profileKey: profile, methodKey: method})).Mean
}

func (e *experiment) table4Claims() []Claim {
	best := Claim{Statement: "Table 4: longpath has the lowest mean makespan in PGM (its lead on the next, ms)"}
	helps := Claim{Statement: "Table 4: longpath's servers lower the mean makespan (its lead on none, ms)"}
	models := Claim{Statement: "Section III: with longpath, the model is within 10% (slowest receiver / model)"}
	for _, profile := range e.valuesOf(profileKey) {
		meansMs := func(method string) []float64 {
			return e.sample("mean_makespan_ms", where{profileKey: profile, methodKey: method})
		}
		lead, next := leadOverNext(meansMs)
		best.add(e.leadCase(profile, lead, next))
		helps.add(e.leadCase(profile, interval.Differences(meansMs("none"), meansMs("longpath")), "none"))
		models.add(e.modelCase(profile))
	}
	return []Claim{best, helps, models}
}

// leadCase gives no verdict to the side that has more incomplete packets, as its mean leaves those out.
func (e *experiment) leadCase(profile string, leadMs []float64, rival string) Case {
	c := above(profile, "above 0", leadMs, 0)
	c.IncompletePct = e.incompletePct(profile, "longpath")
	rivalsPct := e.incompletePct(profile, rival)
	if c.Verdict == Holds && c.IncompletePct > rivalsPct || c.Verdict == Fails && c.IncompletePct < rivalsPct {
		c.Verdict = Unclear
	}
	return c
}

func (e *experiment) modelCase(profile string) Case {
	const tolerance = 0.1 // ours, as the paper names none
	ratios := e.sample("measured_over_model", where{profileKey: profile, methodKey: "longpath"})
	margins := lists.Map(ratios, func(ratio float64) float64 { return tolerance - math.Abs(ratio-1) })
	c := judged(profile, "1", ratios, margins)
	c.IncompletePct = e.incompletePct(profile, "longpath")
	return c
}

func (e *experiment) figure9Claims() ([]Claim, error) {
	const half = 50
	best := Claim{Statement: "Figure 9: longpath is best for most packets (its wins, %, and with ties)"}
	limited := Claim{Statement: "Figure 9: longpath takes at most 5 s (packets that take longer or never come, %)"}
	for _, profile := range e.valuesOf(profileKey) {
		shares, err := e.packetShares(profile)
		if err != nil {
			return nil, err
		}
		most := above(profile, "above 50", shares.winsPct, half)
		most.Aside = fmt.Sprintf(" (%.0f)", interval.Of(shares.unbeatenPct).Mean)
		none := atMost(profile, "0", shares.latePct, 0)
		if none.TrueOn < none.Ours.Count { // one such packet is enough
			none.Verdict = Fails
		}
		most.IncompletePct = e.incompletePct(profile, "longpath")
		none.IncompletePct = most.IncompletePct
		best.add(most)
		limited.add(none)
	}
	return []Claim{best, limited}, nil
}

// packetShares are those of longpath's packets, by network.
type packetShares struct{ winsPct, unbeatenPct, latePct []float64 }

func (e *experiment) packetShares(profile string) (packetShares, error) {
	const limitMs = 5000
	var shares packetShares
	for i, id := range e.runIDs(where{profileKey: profile, methodKey: "longpath"}) {
		ownMs, ownErr := e.makespansMs(id)
		rivalsMs, err := e.bestOfRivalsMs(profile, i)
		if err := cmp.Or(ownErr, err); err != nil {
			return shares, err
		}
		// The lead is NaN for a packet that came under no method, which so is neither a win nor a tie.
		leadsMs := interval.Differences(rivalsMs, ownMs)
		shares.winsPct = append(shares.winsPct, sharePct(leadsMs, func(ms float64) bool { return ms > 0 }))
		shares.unbeatenPct = append(shares.unbeatenPct, sharePct(leadsMs, func(ms float64) bool { return ms >= 0 }))
		shares.latePct = append(shares.latePct, sharePct(ownMs, func(ms float64) bool { return ms > limitMs }))
	}
	return shares, nil
}

// bestOfRivalsMs has each packet's least makespan on one network. It is empty unless every rival was run there.
func (e *experiment) bestOfRivalsMs(profile string, network int) ([]float64, error) {
	var bestMs []float64
	for i, rival := range rivals() {
		ids := e.runIDs(where{profileKey: profile, methodKey: rival})
		if len(ids) == 0 {
			return nil, nil
		}
		ms, err := e.makespansMs(ids[network])
		if err != nil {
			return nil, err
		}
		if i == 0 {
			bestMs = ms
		}
		bestMs = lists.Combine(bestMs, ms, math.Min)
	}
	return bestMs, nil
}

// sharePct is NaN for no values.
func sharePct(values []float64, counts func(float64) bool) float64 {
	return percent * float64(floats.Count(counts, values)) / float64(len(values))
}

// makespansMs has +Inf for an incomplete packet. It is empty for a missing run.
func (e *experiment) makespansMs(id string) ([]float64, error) {
	var all []float64
	_, err := e.Folder.Read(id, record.Reader{Details: true, Packets: func(_ []string, part *pb.Packets) {
		for i, ns := range part.MakespanNs {
			ms := sim.Time(ns).Ms()
			if part.MissingReceivers[i] > 0 {
				ms = math.Inf(1)
			}
			all = append(all, ms)
		}
	}})
	if isMissing(err) {
		return nil, nil
	}
	return all, err
}
