package fast

import (
	"cmp"

	"pgmsim/pgm/internal/role"
	"pgmsim/sim"
)

// This file is the end of a run: once every receiver has all data, the sender's SPMs are dropped.
//
// Shortcut: a sender that runs ahead of other zones cannot know when that is. So it sends its late SPMs, each
// marked with its time, and their load is taken off the counts afterwards. It is exact because those SPMs reveal
// nothing, and can only delay packets that nobody needs; but see lateSPMsMayMatter.

// A load is what a packet has put on the links.
type load struct{ crossings, bytes int64 }

func (z *zone) isOver(now sim.Time) bool {
	if z.SenderHasData(now) {
		return false
	}
	z.flushBatches()
	return z.IsOver(now)
}

func (z *zone) senderIsIdle() bool { return z.isOver(z.now) && z.SenderIsIdle(z.now) }

func (z *zone) sendSPM(now sim.Time, s *server, p role.Packet) {
	if s == z.sender && z.isOver(now) {
		return
	}
	if s == z.sender && z.lateSPMs != nil && !z.SenderHasData(now) {
		p.Options = markedWith(now, p.Options)
	}
	before := z.spmLoad()
	z.sendDown(now, s, role.Subgroup, p)
	if p.Options != nil && p.Options.SentAt > 0 {
		after := z.spmLoad()
		late := z.lateSPMs[p.Options.SentAt]
		late.crossings += after.crossings - before.crossings
		late.bytes += after.bytes - before.bytes
		z.lateSPMs[p.Options.SentAt] = late
	}
}

func markedWith(now sim.Time, options *role.Options) *role.Options {
	marked := *cmp.Or(options, &role.Options{})
	marked.SentAt = now
	return &marked
}

func (z *zone) spmLoad() load {
	return load{crossings: z.Collector.Crossings[role.SPM], bytes: z.Collector.CrossedBytes[role.SPM]}
}

// lateSPMsMayMatter reports whether, after every receiver had all data, a queue was full, or a sender that paces
// its repairs by the timer of its SPMs was asked for one.
func (r *run) lateSPMsMayMatter(first *zone) bool {
	doneAt, isDone := r.Collector.DoneAt()
	isAskedLate := r.Sender.Pace != role.AtOnce && first.sender.askedAt >= doneAt
	return isDone && (isAskedLate || r.Obstacles.LatestOverflowAt >= doneAt)
}

// takeOffLateSPMs follows the last of the zones.
func (r *run) takeOffLateSPMs(late map[sim.Time]load) {
	doneAt, isDone := r.Collector.DoneAt()
	for sentAt, l := range late {
		if isDone && sentAt >= doneAt {
			r.Collector.Crossings[role.SPM] -= l.crossings
			r.Collector.CrossedBytes[role.SPM] -= l.bytes
		}
	}
}
