package job

import (
	"math"
	"slices"
	"sync"

	"pgmsim/internal/method"
	"pgmsim/internal/record/pb"
	"pgmsim/pgm"
	"pgmsim/sim"
)

// This file has what a run needs to be tried at several lengths, without a record.

// Discard is a Sink that keeps nothing.
type Discard struct{}

// Put does nothing.
func (Discard) Put(*pb.Record) error { return nil }

// Result is nil until Execute has simulated.
func (j *Job) Result() *pgm.Result { return j.result }

// Shorten makes Execute simulate about a share of the traffic, and returns the share that it will.
// The servers and the models still go by all of it.
func (j *Job) Shorten(share float64) float64 {
	t := j.scenario.Traffic
	offered := t.Offered()
	messages := max(int(math.Ceil(share*float64(offered))), j.leastMessages())
	if messages >= offered || !j.point.Simulate || !j.isSteady() {
		return 1
	}
	if t.Packets > 0 || t.FileBytes > 0 {
		t.Packets = messages
	} else { // which also decides what becomes of data that is held back
		t.Duration = sim.Time(float64(t.Duration) * float64(messages) / float64(offered))
	}
	j.shortened = &t
	return float64(t.Offered()) / float64(offered)
}

// leastMessages fill enough packets, and enough groups of parity, for the end of a run not to be most of it.
func (j *Job) leastMessages() int {
	const leastPackets, leastGroups = 64, 4
	t := j.scenario.Traffic
	together := max(t.BurstMessages, 1)
	if j.scenario.Settings.Packing && t.MessageBytes > 0 {
		together = max(together, t.PacketBytes/t.MessageBytes)
	}
	return together * max(leastPackets, leastGroups*j.scenario.Settings.FECGroup)
}

// isSteady reports whether one part of the run is like another, so that its start can stand for it.
func (j *Job) isSteady() bool {
	s := j.scenario
	goesDown := func(l pgm.LinkSetting) bool { return len(l.Outages) > 0 }
	hasEvents := len(s.Drops)+len(s.Failures) > 0 ||
		slices.ContainsFunc(s.Hosts, comesOrGoes) || slices.ContainsFunc(s.LinkSettings, goesDown)
	return !hasEvents && s.Traffic.Recording == nil && s.Traffic.Control == pgm.CBR
}

func comesOrGoes(h pgm.Host) bool { return h.JoinsAt > 0 || h.LeavesAt > 0 }

// Placements keeps the servers that took long to choose. The zero value is ready, and workers may share it.
type Placements struct{ byRun sync.Map }

type runKey struct{ point, repetition int }

// Recall gives a job of a sweep point the servers that were kept for its run, if any were.
func (p *Placements) Recall(point int, j *Job) {
	if kept, ok := p.byRun.Load(runKey{point: point, repetition: j.placedAs()}); ok {
		j.answer = kept.(method.Answer)
	}
}

// Keep takes a job that is placed.
func (p *Placements) Keep(point int, j *Job) {
	if !j.method.IsOfTheModel() {
		p.byRun.Store(runKey{point: point, repetition: j.placedAs()}, j.answer)
	}
}
