package sim

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// A listQueue is drop-tail the slow way: it lists when each packet on the link will have left.
type listQueue struct {
	leaving []Time
	spell
}

// A spell is what a Discard says of its queue.
type spell struct {
	busySince    Time
	arrivedBytes int64
}

// offer takes a packet that is a microsecond on the wire for each byte. It returns 0 if there is no room.
func (q *listQueue) offer(now Time, bytes, limit int) (leaves Time) {
	q.leaving = slices.DeleteFunc(q.leaving, func(at Time) bool { return at <= now })
	start := now
	if len(q.leaving) == 0 {
		q.spell = spell{busySince: now}
	} else {
		q.arrivedBytes += int64(bytes)
		start = slices.Max(q.leaving)
	}
	if len(q.leaving) > limit {
		return 0
	}
	leaves = start + Time(bytes)*Microsecond
	q.leaving = append(q.leaving, leaves)
	return leaves
}

func TestDropTailAgreesWithAList(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for limit := 1; limit <= 5; limit++ {
		net := oneLink(Link{BandwidthBps: 8e6, QueuePackets: limit})
		var reported spell
		net.OnDiscard(func(d Discard) { reported = spell{busySince: d.BusySince, arrivedBytes: d.ArrivedBytes} })
		var list listQueue
		spellsWithDrops := map[Time]bool{}
		now := Time(0)
		for i := range 2000 {
			// Round sizes and pauses make packets come just as others leave.
			bytes := 100 * (1 + rng.IntN(3))
			leaves := list.offer(now, bytes, limit)
			arrivals := net.Multicast(0, Packet{Bytes: bytes}, now)
			if leaves == 0 {
				spellsWithDrops[list.busySince] = true
				if len(arrivals) > 0 || reported != list.spell {
					t.Fatalf("limit %d, packet %d: got %v and %v, want a drop in %v",
						limit, i, arrivals, reported, list.spell)
				}
			} else if len(arrivals) != 1 || arrivals[0].At != leaves {
				t.Fatalf("limit %d, packet %d: got %v, want it at %v", limit, i, arrivals, leaves)
			}
			if i > limit { // so that the first spell has a drop too
				now += Time(100*rng.IntN(5)) * Microsecond
			}
		}
		if len(spellsWithDrops) < 10 {
			t.Errorf("limit %d: only %d spells had a drop", limit, len(spellsWithDrops))
		}
	}
}
