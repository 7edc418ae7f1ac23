package role

import (
	"slices"

	"pgmsim/internal/base/fifo"
	"pgmsim/sim"
)

// asking is the state of the rules that tie a receiver's gaps together: NAK lists (9.3), back-offs that end in
// turn, as OpenPGM's do, the need for an SPM before any NAK (6.2, appendix C), and falling back (9.5.4).
// A receiver with a decoder has one too, so that the others pay for one test only.
type asking struct {
	list []int32 // the numbers to ask for in this instant

	turns  fifo.Queue[turn]
	turnAt sim.Time // when the first of them ends

	lacksSPM, requested bool
	requestAt           sim.Time

	bypasses bool // its NAKs are addressed past its repair server
}

// A turn is a back-off. It is over if its gap has moved on.
type turn struct {
	at           sim.Time
	seq, attempt int32
}

func newAsking(setup *ReceiverSetup) *asking {
	rules := setup.Rules
	watchesSPMs := rules.NeedsSPM || rules.SPMRequest > 0
	isPlain := rules.ListLength == 0 && !rules.BackoffsInTurn && rules.Parity.GroupPackets == 0
	if isPlain && !watchesSPMs && setup.Fallback == nil {
		return nil
	}
	return &asking{turnAt: Never, requestAt: Never, lacksSPM: watchesSPMs}
}

func (r *Receiver) lacksSPM() bool { return r.asking != nil && r.asking.lacksSPM }

// reviewAsking follows each packet.
func (r *Receiver) reviewAsking(now sim.Time, p Packet) {
	a := r.asking
	if r.decoder != nil {
		r.reviewGroups(now, p)
	}
	if a.bypasses && p.Kind == NCF && !p.Bypasses() {
		r.switchServer()
	}
	switch {
	case !a.lacksSPM:
	case p.Kind == SPM:
		a.lacksSPM = false
		a.requestAt = Never
		r.deliver(now)
	case p.Kind == ODATA && !a.requested && r.Rules.SPMRequest > 0 && !r.Passive:
		a.requested = true
		a.requestAt = now + r.Rules.SPMRequest
	}
	r.firstTurn(now)
}

// firstTurn returns the slot of the gap whose back-off is to end next.
func (r *Receiver) firstTurn(now sim.Time) int {
	a := r.asking
	for ; a.turns.Len() > 0; a.turns.Pop() {
		t := a.turns.Front()
		slot := r.gaps.find(t.seq)
		if slot != noSlot && r.gaps.slots[slot].phase == backingOff && r.gaps.slots[slot].attempt() == t.attempt {
			a.turnAt = max(t.at, now)
			return slot
		}
	}
	a.turnAt = Never
	return noSlot
}

// finishAsking follows the gaps' own timers.
func (r *Receiver) finishAsking(now sim.Time) {
	a := r.asking
	if r.decoder.deadline() <= now {
		r.expireGroups(now)
	}
	if a.requestAt <= now {
		a.requestAt = Never
		r.Send(now, Up, Packet{Kind: SPMR})
	}
	for slot := r.firstTurn(now); a.turnAt <= now; slot = r.firstTurn(now) {
		r.ask(now, slot)
	}
	if len(a.list) == 0 {
		return
	}
	slices.Sort(a.list)
	for seqs := range slices.Chunk(a.list, r.Rules.ListLength) {
		r.sendNAK(now, listing(NAK, slices.Clone(seqs)))
		if r.Rules.RepeatsList && len(seqs) > 1 && len(seqs) < r.Rules.ListLength {
			r.sendNAK(now, Packet{Kind: NAK, Seq: seqs[0]})
		}
	}
	a.list = a.list[:0]
}
