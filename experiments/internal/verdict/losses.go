package verdict

import (
	"cmp"
	"slices"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/record/pb"
	"pgmsim/pgm"
)

// This file takes each record of a loss to its first cause.

// A loss is a record, and what it is put down to.
type loss struct {
	pgm.LossRecord
	code, ending Code
	node         int
}

func messagesOf(losses []loss) int64 {
	return lists.Sum(losses, func(l loss) int64 { return l.Messages })
}

// mostFirst groups some losses, and puts the group that has lost most first.
func mostFirst[K comparable](losses []loss, keyOf func(loss) K) [][]loss {
	groups := lists.GroupBy(losses, keyOf)
	slices.SortStableFunc(groups, func(a, b []loss) int { return cmp.Compare(messagesOf(b), messagesOf(a)) })
	return groups
}

// losses has a finding for each first cause, but leaves what was never sent to heldBack and dropped.
func (r *run) losses() []Finding {
	var all []loss
	for _, record := range r.LossRecords {
		isOfSender := record.Cause == pgm.FullSendQueue || record.Cause == pgm.Unsent && r.CutShortAt == 0
		if record.Messages > 0 && !isOfSender {
			l := loss{LossRecord: record, ending: r.endingOf(record)}
			l.code, l.node = r.firstCause(l)
			all = append(all, l)
		}
	}
	return lists.Map(mostFirst(all, func(l loss) Code { return l.code }), r.findingOf)
}

// findingOf takes the losses of one cause.
func (r *run) findingOf(losses []loss) Finding {
	byNode := mostFirst(losses, func(l loss) int { return l.node })
	worst := mostFirst(byNode[0], func(l loss) Code { return l.ending })[0][0]
	f := Finding{
		Symptom: pb.Finding_SYMPTOM_LOST,
		Code:    worst.code,
		Nodes:   lists.Map(byNode, func(at []loss) int { return at[0].node }),
		Ending:  worst.ending,
		Lost:    messagesOf(losses),
		Cause:   r.tellLoss(worst),
	}
	if f.Code == MemoryLimit {
		f.Symptom = pb.Finding_SYMPTOM_CUT_SHORT
		f.Nodes = nil
	}
	return f
}

// firstCause is the ending, unless the packets have met something on their way that comes before it.
func (r *run) firstCause(l loss) (code Code, node int) {
	if l.ending == MemoryLimit {
		return MemoryLimit, l.Receiver
	}
	if l.Cause == pgm.Unread {
		return r.unreadCause(l.Receiver), l.Receiver
	}
	if v := r.firstLinkTo(l.Receiver, r.isDead); v != 0 {
		return DeadLink, v
	}
	neverAsks := slices.Contains([]pgm.Cause{pgm.Unnoticed, pgm.SkippedByRepair, pgm.AtJoin}, l.Cause)
	if r.hosts[l.Asker].Passive && !neverAsks {
		return PassiveReceiver, l.Asker
	}
	if l.Obstacle != "" {
		return r.obstacleCause(l), l.ObstacleAt
	}
	if v := r.firstLinkTo(l.Receiver, r.isCongested); v != 0 && r.dependsOnQueues(l) {
		return r.congested[v], v
	}
	if v := r.firstLinkTo(l.Asker, r.losesNAKs); v != 0 && l.Unconfirmed && 2*r.NAKsHeard <= r.NAKs {
		return r.nakCause(v), v
	}
	if l.ending == SmallStore {
		return SmallStore, r.repairerOf(l.Asker, l.Until)
	}
	return l.ending, l.Asker
}

// dependsOnQueues is false for a loss that idle links would not have saved.
func (r *run) dependsOnQueues(l loss) bool {
	if l.Cause == pgm.Unnoticed {
		return l.Packets > 1 // many at the end of the stream were still in a queue
	}
	return l.Cause != pgm.SkippedByRepair && l.Cause != pgm.AtJoin
}

func (r *run) obstacleCause(l loss) Code {
	switch l.Obstacle {
	case pgm.ByOutage:
		if r.outageOf(l).Until > r.Traffic.Span()+r.DrainTime() {
			return LastingOutage
		}
		return LongOutage
	case pgm.ByFullQueue:
		return r.overflowCause(l.ObstacleAt)
	case pgm.ByFullBuffer:
		if r.readsTooSlowly(l.Receiver) {
			return SlowReader
		}
		return SmallBuffer
	}
	return FailedRepairer
}

// tellLoss gives the first cause, and then what ended the wait if that says more.
func (r *run) tellLoss(l loss) string {
	first := ""
	switch l.code {
	case l.ending:
		return r.tellEnding(l)
	case DeadLink:
		return r.linkTo(l.node) + " loses every packet"
	case PassiveReceiver:
		return r.name(l.node) + " is passive, and never asks for what it lacks"
	case SlowReader:
		return r.tellSlowReader(l.node)
	case LastingOutage:
		return r.linkTo(l.node) + " went down at " + showTime(r.outageOf(l).From) + ", and still was when the run ended"
	case SmallBuffer:
		first = r.tellFullBuffer(l.node)
	case LongOutage:
		first = r.tellOutage(l.node, r.outageOf(l))
	case FailedRepairer:
		first = r.tellFailure(l.node)
	case NAKsUnconfirmed:
		first = r.tellLostNAKs(l.node)
	default:
		first = r.tellCongestion(l.code, l.node)
	}
	return first + "; then " + r.tellEnding(l)
}
