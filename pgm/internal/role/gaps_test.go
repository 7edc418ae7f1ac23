package role

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"pgmsim/sim"
)

// A nakLog is a driver that grants all memory, and keeps the NAKs.
type nakLog struct{ asked []int32 }

func (*nakLog) Reserve(int) bool { return true }

func (*nakLog) Note(sim.Time, Node, Note) {}

func (l *nakLog) Send(_ sim.Time, _ Node, _ Route, p Packet) { l.asked = append(l.asked, p.Seq) }

// With no back-off, a gap is asked for at once, and again one wait after each NAK or NCF.
func TestAReceiversTimersAgreeWithAMap(t *testing.T) {
	const wait = 700
	rng := rand.New(rand.NewPCG(1, 6))
	log := new(nakLog)
	rules := &ReceiverRules{NCFRetries: -1, DataRetries: -1, WindowPackets: noSeq, ForgetAfter: noSeq}
	waits := Timers{NCFWait: wait, DataWait: wait}
	r := NewReceiver(ReceiverSetup{Port: Port{Driver: log}, Rules: rules, Timers: waits})
	timers := map[int32]sim.Time{}
	for now := sim.Time(0); now < 6000; now++ {
		seq := max(r.Next()-1-rng.Int32N(600), 0)
		switch rng.IntN(5) {
		case 0:
			for range rng.IntN(3) {
				timers[r.Next()] = now
				r.OnPacket(now, Up, Packet{Kind: ODATA, Seq: r.Next() + 1})
			}
		case 1:
			r.OnPacket(now, Up, Packet{Kind: NCF, Seq: seq})
			if _, open := timers[seq]; open {
				timers[seq] = now + wait
			}
		default:
			r.OnPacket(now, Up, Packet{Kind: RDATA, Seq: seq})
			delete(timers, seq)
		}
		log.asked = nil
		if r.Deadline() <= now {
			r.OnTimer(now)
		}
		want := expired(timers, now, wait)
		if !slices.Equal(log.asked, want) {
			t.Fatalf("at %d it asked for %v, want %v", now, log.asked, want)
		}
	}
	if len(r.gaps.blocks) < 4 {
		t.Errorf("the set only grew to %d slots", cap(r.gaps.slots))
	}
}

func TestConfirmTakesOnlyAnNCFThatPutsOffAWait(t *testing.T) {
	for name, c := range map[string]struct {
		timers     Timers
		listLength int
		seq        int32
		wantDue    sim.Time // or 0, if it leaves the NCF alone
	}{
		"a longer wait":            {timers: Timers{NCFWait: 50, DataWait: 100}, wantDue: 110},
		"a shorter wait":           {timers: Timers{NCFWait: 50, DataWait: 20}},
		"a back-off":               {timers: Timers{Backoff: 1e6, NCFWait: 50, DataWait: 1e7}},
		"no gap":                   {timers: Timers{NCFWait: 50, DataWait: 100}, seq: 1},
		"gaps that go in one list": {timers: Timers{NCFWait: 50, DataWait: 100}, listLength: 2},
	} {
		rules := &ReceiverRules{ListLength: c.listLength, WindowPackets: noSeq, ForgetAfter: noSeq}
		port := Port{Driver: new(nakLog)}
		r := NewReceiver(ReceiverSetup{Port: port, Rules: rules, Timers: c.timers, Backoffs: sim.NewStream(1)})
		r.OnPacket(0, Up, Packet{Kind: ODATA, Seq: 1})
		r.OnTimer(0)
		want := r.gaps.slots[0]
		if c.wantDue > 0 {
			want = gap{due: c.wantDue, phase: awaitingData, answer: confirmed}
		}
		if isTaken := r.Confirm(10, c.seq); isTaken != (c.wantDue > 0) || r.gaps.slots[0] != want {
			t.Errorf("%s: taken is %v, and the gap %+v; want %+v", name, isTaken, r.gaps.slots[0], want)
		}
	}
}

// expired restarts the timers that have run out, and returns their numbers.
func expired(timers map[int32]sim.Time, now, wait sim.Time) (seqs []int32) {
	for seq, due := range timers {
		if due <= now {
			seqs = append(seqs, seq)
			timers[seq] = now + wait
		}
	}
	slices.Sort(seqs)
	return seqs
}

func TestAStateTableAgreesWithAMap(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 6))
	var table stateTable
	expiries := map[int32]sim.Time{}
	for now := sim.Time(1); now < 50000; now++ {
		seq := rng.Int32N(4000)
		state, isNew := table.obtain(new(nakLog), now, seq)
		if isNew != (expiries[seq] <= now) || !isNew && state.expires != expiries[seq] {
			t.Fatalf("at %d, state %d is %+v", now, seq, state)
		}
		state.expires = now + sim.Time(rng.IntN(1000))
		expiries[seq] = state.expires
	}
	if len(table.places) <= leastPlaces {
		t.Error("the table never grew")
	}
}

// Spells of loss and of repair take turns, so that the set fills, is compacted, and runs empty.
func TestDeliveryAgreesWithAMapOfTheGaps(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 6))
	rules := &ReceiverRules{WindowPackets: noSeq, ForgetAfter: noSeq}
	r := NewReceiver(ReceiverSetup{Port: Port{Driver: new(nakLog)}, Rules: rules})
	isOpen := map[int32]bool{}
	var next int32
	for step := range 4000 {
		gaps := slices.Sorted(maps.Keys(isOpen))
		switch lossy := step / 50 % 2; {
		case len(gaps) == 0 || rng.IntN(10) < 1+5*lossy:
			isOpen[next] = true
			r.OnPacket(0, Up, Packet{Kind: ODATA, Seq: next + 1})
			next += 2
		case rng.IntN(3) == 0:
			seq := gaps[rng.IntN(min(len(gaps), 3))]
			isOpen[seq] = false
			r.OnPacket(0, Up, Packet{Kind: NCF, Seq: seq, Options: &Options{Gone: &Fault{Cause: PastTrail}}})
		default:
			seq := gaps[rng.IntN(len(gaps))]
			delete(isOpen, seq)
			r.OnPacket(0, Up, Packet{Kind: RDATA, Seq: seq})
		}
		got := map[int32]bool{}
		awaited := next
		for seq, fault := range r.Gaps() {
			got[seq] = fault.Cause == StillAsking
			if isOpen[seq] {
				awaited = min(awaited, seq)
			}
		}
		if !maps.Equal(got, isOpen) || r.Awaited() != awaited {
			t.Fatalf("step %d: it awaits %d with the gaps %v, want %d with %v", step, r.Awaited(), got, awaited, isOpen)
		}
	}
}
